import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { unescape } from 'node:querystring';
import { httpUrl, withValues } from '#core/properties';
import { formatTime } from '#core/time';
import type { ImportedResponse } from '#core/responses';
import { IANAZone } from 'luxon';
import {
  originOf,
  type Candidate,
  type Imported,
  type ReadOptions,
  type Skipped,
} from '../import/candidate.js';
import { replaceTargets } from '../import/link-targets.js';
import { asResponse } from './comment.js';
import { csvRows, type CsvRow } from './csv.js';
import { fromFeedItem } from './feed-item.js';
import { SkippedCounts } from './services.js';
import { readableXmlItems, xmlItems, type XmlElement } from './xml-elements.js';
import { fromAtom } from './xml.js';

const KIND = 'http://schemas.google.com/blogger/2008/kind#';
const MEDIA_HOSTS =
  /(^|\.)(bp\.blogspot\.com|googleusercontent\.com|ggpht\.com)$|^(photos|bp)\d\.blogger\.com$/;

/** What a first pass learns. */
interface Blog {
  /** By their names in lower case, such as `blog_subdomain`. */
  settings: CsvRow;
  /** The comments that readers saw, by the id of their post. */
  comments: Map<string, XmlElement[]>;
  albums?: Albums;
}

/** The pictures in Google Takeout. */
interface Albums {
  folder: string;
  /** The path of each picture within the folder, unless several have that name. */
  byName: Map<string, string>;
}

export function isBloggerEntry(entry: XmlElement): boolean {
  return entry.textOf('id')?.startsWith('tag:blogger.com,') === true || statedKindOf(entry) !== undefined;
}

/** Blogger's own Atom export, or the `feed.atom` of a blog in Google Takeout. */
export async function* readBlogger(path: string, options: ReadOptions): AsyncIterable<Candidate> {
  const blog = await readBlog(path);
  const skipped = new SkippedCounts();
  const postIds = new Set<string>();
  for await (const entry of xmlItems(path)) {
    const kind = kindOf(entry);
    if (kind === 'post' || kind === 'page') {
      postIds.add(entry.textOf('id') ?? '');
      yield {
        name: `${kind} ${postIds.size} ${entry.textOf('title') ?? ''}`.trim(),
        read: () => fromEntry(entry, blog, options),
      };
    } else if (kind !== 'comment') skipped.add(kind, 'These are not posts.');
    else if (!wasShown(entry)) skipped.add('hidden comments', 'They were spam, removed or never approved.');
  }
  const orphans = [...blog.comments].flatMap(([id, comments]) => (postIds.has(id) ? [] : comments));
  if (orphans.length > 0) {
    yield { name: `comments (${orphans.length})`, skipped: 'Their posts are not in this file.' };
  }
  yield* skipped.candidates;
  if (Object.keys(blog.settings).length === 0) {
    const detail = "The blog's settings are not with it, so it is taken for a blog that anyone could read.";
    yield { name: basename(path), remark: { kind: 'other', detail } };
  }
}

async function readBlog(path: string): Promise<Blog> {
  const blog: Blog = { settings: {}, comments: new Map(), albums: await albumsBeside(path) };
  const settingsFile = join(dirname(path), 'settings.csv');
  if (existsSync(settingsFile)) {
    for await (const row of csvRows(settingsFile)) blog.settings = row;
  }
  for await (const entry of readableXmlItems(path)) {
    const setting = /\.settings\.(\w+)$/.exec(entry.textOf('id') ?? '')?.[1];
    if (setting) blog.settings[setting.toLowerCase()] = entry.textOf('content');
    if (kindOf(entry) !== 'comment' || !wasShown(entry)) continue;
    const postId = entry.textOf('blogger:parent') ?? entry.all('thr:in-reply-to')[0]?.attributes.ref ?? '';
    blog.comments.set(postId, [...(blog.comments.get(postId) ?? []), entry]);
  }
  return blog;
}

function statedKindOf(entry: XmlElement): string | undefined {
  const term = entry.all('category').find(({ attributes }) => attributes.term?.startsWith(KIND))
    ?.attributes.term;
  return (entry.textOf('blogger:type') ?? term?.slice(KIND.length))?.toLowerCase();
}

/** The entries of a blog's public feed do not state their kind. */
function kindOf(entry: XmlElement): string {
  if (/\.(settings|layout)\b/.test(entry.textOf('id') ?? '')) return 'settings';
  return statedKindOf(entry) ?? (entry.all('thr:in-reply-to').length > 0 ? 'comment' : 'post');
}

function statusOf(entry: XmlElement): string {
  if (entry.textOf('blogger:trashed')) return 'TRASHED';
  if (entry.all('app:control')[0]?.textOf('app:draft')?.toLowerCase() === 'yes') return 'DRAFT';
  return entry.textOf('blogger:status')?.toUpperCase() ?? 'LIVE';
}

function wasShown(comment: XmlElement): boolean {
  const isRemoved = comment
    .all('gd:extendedProperty')
    .some(({ attributes }) => attributes.name === 'blogger.contentRemoved');
  return statusOf(comment) === 'LIVE' && !isRemoved;
}

function fromEntry(
  entry: XmlElement,
  { settings, comments, albums }: Blog,
  options: ReadOptions,
): Imported | Skipped {
  entry.checkWellFormed();
  const item = fromAtom(entry, options);
  if (!item.title && !item.html?.trim()) return { skipped: 'It is empty.' };
  const status = statusOf(entry);
  const { blog_subdomain: subdomain, blog_time_zone: zone = '', blog_read_access_mode: readers } = settings;
  const home =
    subdomain && httpUrl(`https://${subdomain.includes('.') ? subdomain : `${subdomain}.blogspot.com`}`);
  const filename = entry.textOf('blogger:filename');
  // Takeout gives its times in UTC.
  const local = (time?: string): string | undefined =>
    time?.endsWith('Z') && IANAZone.isValidZone(zone) ? formatTime(Date.parse(time), zone) : time;
  const post = fromFeedItem({
    ...item,
    url: item.url ?? httpUrl(filename, home) ?? filename,
    html: albums && item.html ? withAlbumPictures(item.html, albums) : item.html,
    isDraft: status !== 'LIVE' && status !== 'SCHEDULED',
    published: local(item.published),
    updated: local(item.updated),
    tags: item.tags.filter((tag) => !tag.startsWith(KIND)),
  });
  const isTrashed = status.includes('TRASHED');
  if (post.input.status === 'draft' && status !== 'DRAFT' && !isTrashed) {
    post.remarks.push({ kind: 'draft', detail: `Its status was "${status}".` });
  }
  const postUrl = httpUrl(post.oldUrl) ?? 'https://www.blogger.com/';
  const { origin = '' } = post.provenance;
  return {
    ...post,
    input: {
      ...post.input,
      page: kindOf(entry) === 'page',
      visibility: readers && readers.toUpperCase() !== 'PUBLIC' ? 'private' : 'public',
      properties: withValues(post.input.properties ?? {}, { location: locationOf(entry) }),
    },
    provenance: {
      ...post.provenance,
      // Without the host, which only one of the two kinds of export gives.
      origin: item.id ? originOf(item.id, undefined) : origin,
      deleted: isTrashed ? (post.input.updated ?? post.input.published) : undefined,
    },
    earlierOrigins: [origin],
    mediaHosts: MEDIA_HOSTS,
    links: albums && { folder: albums.folder, root: albums.folder },
    responses: (comments.get(item.id ?? '') ?? []).map((comment) => fromComment(comment, postUrl, options)),
  };
}

function locationOf(entry: XmlElement): string[] {
  const name = entry.textOf('georss:featurename') ?? entry.all('blogger:location')[0]?.textOf('blogger:name');
  return name ? [name] : [];
}

function fromComment(comment: XmlElement, postUrl: string, options: ReadOptions): ImportedResponse {
  const { id = '', html = '', published } = fromAtom(comment, options);
  const [author] = comment.all('author');
  return asResponse({
    type: 'reply',
    url: new URL(`#c${id.replace(/.*-/, '')}`, postUrl).href,
    html: html.replaceAll('\n', '<br>'),
    published,
    authorName: author?.textOf('name'),
    authorUrl: author?.textOf('uri'),
    secrets: [author?.textOf('email')],
  });
}

/** Takeout keeps `Blogs/{name}/feed.atom` beside `Albums`. */
async function albumsBeside(feed: string): Promise<Albums | undefined> {
  const blogs = dirname(dirname(feed));
  const folder = join(dirname(blogs), 'Albums');
  if (basename(blogs) !== 'Blogs' || !existsSync(folder)) return undefined;
  const byName = new Map<string, string>();
  const seen = new Set<string>();
  for (const file of await readdir(folder, { recursive: true, withFileTypes: true })) {
    // A second picture of the same name gets a number, and nothing tells which post had which.
    const name = file.name.normalize().replace(/\(\d+\)(?=\.\w+$)/, '');
    if (seen.has(name)) byName.delete(name);
    else if (name === file.name.normalize()) {
      byName.set(name, relative(folder, join(file.parentPath, file.name)));
    }
    seen.add(name);
  }
  return { folder, byName };
}

function withAlbumPictures(html: string, { byName }: Albums): string {
  return replaceTargets(html, 'html', ({ address }) => {
    const url = URL.parse(address, 'https://www.blogger.com');
    if (!url || !MEDIA_HOSTS.test(url.hostname)) return undefined;
    // Blogger often escapes a name twice.
    const name = unescape(unescape(basename(url.pathname))).normalize();
    const path = byName.get(name) ?? byName.get(name.replaceAll('+', ' '));
    return path?.split('/').map(encodeURIComponent).join('/');
  });
}
