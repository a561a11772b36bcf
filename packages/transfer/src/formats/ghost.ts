import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { readOptionalDate } from '#core/documents';
import type { NoteInput } from '#core/notes';
import { withValues } from '#core/properties';
import { formatTime } from '#core/time';
import { IANAZone } from 'luxon';
import { originOf, type Candidate, type Imported, type ReadOptions } from '../import/candidate.js';
import type { Remark } from '../import/report.js';
import { textOfFile } from '../import/text-stream.js';
import { fromFeedItem, slugFrom } from './feed-item.js';
import { withPlainCards } from './ghost-cards.js';
import { figure, picture } from './html.js';
import { jsonAt, listAt, textAt } from './json-paths.js';
import { addressFrom, linksInto, TagRedirects } from './services.js';

const POSTS = /^(db\.\*\.)?data\.posts\.\*$/;
const OTHER_TABLES = /^(db\.\*\.)?data\.(tags|posts_tags|posts_meta|settings)\.\*$/;
const MEDIA_HOSTS = /(^|\.)ghost\.(io|org)$/;

/** What a first pass learns from the tables beside the posts. */
interface Site {
  /** Only those that readers saw. */
  tagsByPost: Map<string, unknown[]>;
  metaByPost: Map<string, unknown>;
  isPrivate: boolean;
  timeZone: string;
  permalink: string;
}

/** Ghost's JSON export, with its `content` folder if that lies beside it or around it. */
export async function* readGhost(path: string, options: ReadOptions): AsyncIterable<Candidate> {
  const folder = dirname(path);
  // Ghost's own backup keeps the export in `data`, beside `images`.
  const isInBackup = basename(folder) === 'data' && linksInto(dirname(folder), 'images') !== undefined;
  const links = isInBackup
    ? { folder: dirname(folder), root: dirname(folder) }
    : linksInto(folder, 'content', 'images');
  const site = await readSite(path, await permalinkInRoutes(links?.root ?? folder), options);
  const redirects = new TagRedirects();
  for await (const { value: post } of jsonAt(textOfFile(path), POSTS)) {
    const { status, visibility } = accessTo(post, site, []);
    if (status === 'published' && visibility === 'public') {
      for (const tag of tagsOf(post, site)) redirects.add(textAt(tag, 'slug'), textAt(tag, 'name'));
    }
    const read = (): Imported => ({ ...fromPost(post, site), links, mediaHosts: MEDIA_HOSTS });
    yield { name: textAt(post, 'slug', 'title', 'id') ?? 'a post', read };
  }
  yield* redirects.candidates;
}

/** The pattern in `routes.yaml`, if all posts have the same. */
async function permalinkInRoutes(contentFolder: string): Promise<string | undefined> {
  const routes = await readFile(join(contentFolder, 'settings', 'routes.yaml'), 'utf8').catch(() => '');
  const [only, other] = routes.matchAll(/^\s+permalink:\s*['"]?(\/[^\s'"]*)/gm);
  return other ? undefined : only?.[1]?.replace(/\{(\w+)\}/g, ':$1');
}

async function readSite(path: string, routed: string | undefined, options: ReadOptions): Promise<Site> {
  const tags = new Map<string, unknown>();
  const taggings: unknown[] = [];
  const metaByPost = new Map<string, unknown>();
  const settings: Record<string, unknown> = {};
  // A file that is cut short stops here, before any post is taken for public that its settings might have hidden.
  for await (const { path: table, value: row } of jsonAt(textOfFile(path), OTHER_TABLES)) {
    if (table.endsWith('.tags.*')) tags.set(textAt(row, 'id') ?? '', row);
    if (table.endsWith('.posts_tags.*')) taggings.push(row);
    if (table.endsWith('.posts_meta.*')) metaByPost.set(textAt(row, 'post_id') ?? '', row);
    if (table.endsWith('.settings.*')) settings[textAt(row, 'key') ?? ''] = textAt(row, 'value');
  }
  const tagsByPost = new Map<string, unknown[]>();
  const orderOf = (tagging: unknown): number => Number(textAt(tagging, 'sort_order') ?? 0);
  for (const tagging of taggings.sort((a, b) => orderOf(a) - orderOf(b))) {
    const postId = textAt(tagging, 'post_id') ?? '';
    const tag = tags.get(textAt(tagging, 'tag_id') ?? '');
    const isInternal = textAt(tag, 'visibility') === 'internal' || textAt(tag, 'name')?.startsWith('#');
    if (tag && !isInternal) tagsByPost.set(postId, [...(tagsByPost.get(postId) ?? []), tag]);
  }
  const zone = textAt(settings, 'timezone', 'active_timezone', 'activeTimezone') ?? '';
  const permalink = options.permalink ?? routed ?? textAt(settings, 'permalinks') ?? '/:slug/';
  return {
    tagsByPost,
    metaByPost,
    isPrivate: isSet(settings, 'is_private', 'isPrivate'),
    timeZone: IANAZone.isValidZone(zone) ? zone : 'UTC',
    permalink: permalink.replace(':primary_tag', ':category'),
  };
}

function isSet(row: unknown, ...names: string[]): boolean {
  return /^(1|true)$/i.test(textAt(row, ...names) ?? '');
}

function tagsOf(post: unknown, site: Site): unknown[] {
  return site.tagsByPost.get(textAt(post, 'id') ?? '') ?? [];
}

function accessTo(post: unknown, site: Site, remarks: Remark[]): Pick<NoteInput, 'status' | 'visibility'> {
  const status = textAt(post, 'status') ?? 'unknown';
  const isOut = ['published', 'scheduled', 'sent'].includes(status);
  if (!isOut && status !== 'draft') remarks.push({ kind: 'draft', detail: `Its status was "${status}".` });
  const isForMembers = (textAt(post, 'visibility') ?? 'public') !== 'public';
  const isEmail = status === 'sent' || isSet(site.metaByPost.get(textAt(post, 'id') ?? ''), 'email_only');
  if (isOut && (isForMembers || isEmail)) {
    remarks.push({
      kind: 'other',
      detail: `It is private, as it was ${isEmail ? 'only sent by e-mail' : 'for members'}.`,
    });
  }
  return {
    status: isOut ? 'published' : 'draft',
    visibility: site.isPrivate || isForMembers || isEmail ? 'private' : 'public',
  };
}

function fromPost(post: unknown, site: Site): Imported {
  const remarks: Remark[] = [];
  const access = accessTo(post, site, remarks);
  const meta = site.metaByPost.get(textAt(post, 'id') ?? '');
  const time = (...names: string[]): string | undefined => {
    const utc = readOptionalDate(textAt(post, ...names), { timeZone: 'UTC' });
    return utc && formatTime(Date.parse(utc), site.timeZone);
  };
  const published = time('published_at', 'created_at');
  const slug = textAt(post, 'slug') ?? '';
  const isPage = textAt(post, 'type') === 'page' || isSet(post, 'page');
  const tags = tagsOf(post, site);
  const parts = {
    slug,
    date: published,
    id: textAt(post, 'id'),
    categories: [textAt(tags[0], 'slug') ?? 'all'],
  };
  const pattern = isPage ? site.permalink.replace(/^(https?:\/\/[^/]+)?.*/, '$1/:slug/') : site.permalink;

  const image = withoutPlaceholder(textAt(post, 'feature_image', 'image') ?? '');
  const alt = textAt(meta, 'feature_image_alt');
  // The caption often credits the photographer, and only a picture in the text can have one.
  const caption = image && textAt(meta, 'feature_image_caption');
  const html = textAt(post, 'html');
  const hasOnlySource =
    !html && /"(text|markdown|html)":"[^"]|\[0,\[/.test(textAt(post, 'lexical', 'mobiledoc') ?? '');
  if (hasOnlySource) {
    remarks.push({ kind: 'other', detail: 'The export has no HTML of it, so its text is plain or missing.' });
  }
  const body = html && withPlainCards(html, remarks);
  const { input, provenance, ...rest } = fromFeedItem({
    url: slug && addressFrom(pattern, parts),
    title: textAt(post, 'title'),
    summary: textAt(post, 'custom_excerpt'),
    html: body && withoutPlaceholder((caption ? figure(picture(image, alt), caption) : '') + body),
    text: html ? undefined : textAt(post, 'plaintext', 'markdown'),
    isDraft: access.status === 'draft',
    published,
    updated: time('updated_at'),
    tags: tags.flatMap((tag) => listAt(tag, 'name').map(String)),
    enclosures: [],
  });
  const featured = image && !(caption && body) ? [{ value: image, alt: alt ?? '' }] : [];
  return {
    oldUrl: rest.oldUrl ?? '/',
    input: {
      ...input,
      ...access,
      slug: slugFrom(slug),
      page: isPage,
      properties: withValues(input.properties ?? {}, { featured }),
    },
    provenance: {
      origin: originOf('ghost', textAt(post, 'uuid') ?? [slug, textAt(post, 'id', 'title')]),
      aliases: [...new Set([...(provenance.aliases ?? []), ...(slug ? [`/${slug}/`] : [])])],
    },
    remarks: [...remarks, ...rest.remarks],
  };
}

/** Ghost writes a placeholder for the site's own address. */
function withoutPlaceholder(text: string): string {
  return text.replace(/__GHOST_URL__\/?/g, '/');
}
