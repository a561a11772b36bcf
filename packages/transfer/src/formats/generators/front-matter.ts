// The parts of other programs' front matter that only an import reads.
import { ATTACHMENT_KINDS } from '#core/media';
import { asList, httpUrl, isObject, textOf, valuesOf, withValues, type Properties } from '#core/properties';
import { isPicture } from '../templates/blocks.js';
import { fieldsWhere, flagAt, merged, plainKey, textAt, valueAt, type Fields } from './fields.js';
import type { Post } from './generator.js';
import { Code } from './javascript.js';

/** What a post may inherit. The rest, such as a default picture, belongs to the site's design. */
const INHERITED =
  /^(draft|published|status|private|visibility|unlisted|hidden|expirydate|tags?|category|categories|date|publishdate|title)$/;
const COVERS =
  'featured featuredImage featureImage cover coverImage heroImage hero image header.image header.overlay_image headerImg featureImg banner images thumbnail ogImage'.split(
    ' ',
  );
/** What only served the generator or its theme, or is read apart. */
const NOT_PROPERTIES =
  /^(layout|type|permalink|url|weight|menu|build|cascade|headless|params|outputs|sitemap|comments|toc|math|share|publish|dg\w+|eleventy\w+|templateengineoverride|redirect\w*|password|content|(cover|hero|featured?|og|header)?(image|img)(alt)?|images|cover|hero|header|banner|thumbnail|featured)$/;
const KNOWN_STATUS = /^(draft|pending|unpublished|hidden|private|publish(ed)?|public|live|future)$/i;
const OTHER_SPELLINGS = {
  date: ['pubDatetime', 'publishedDate', 'datePublished', 'publishedOn', 'dateCreated', 'createdDate'],
  updated: ['updatedDate', 'modDatetime', 'dateModified', 'modifiedDate', 'lastUpdated'],
  expiryDate: ['unpublishDate'],
};

/** A post's fields as `readFields` takes them. */
export function readableFields({ fields, data }: Pick<Post, 'fields' | 'data'>): Fields {
  const respelled = Object.entries(OTHER_SPELLINGS).map(([key, others]) => [
    key,
    others.map((other) => textAt(data, other)).find(Boolean),
  ]);
  const given = merged([fieldsWhere(data, (key) => INHERITED.test(key)), fields]);
  const missing = respelled.filter(([key = '', value]) => value && !textAt(given, key));
  const entries = Object.entries(merged([given, Object.fromEntries(missing) as Fields]));
  return Object.fromEntries(
    entries.filter(([key, value]) => {
      const isStrangeStatus = plainKey(key) === 'status' && !KNOWN_STATUS.test(textOf(value) ?? '');
      return !(value instanceof Code) && !isStrangeStatus && !/^(permalink|url)$/.test(plainKey(key));
    }),
  );
}

/** Why a post may not have been public, by the keys that any generator's themes and plug-ins use. */
export function whyDraft({ path, data }: Post, rootName: string): string | undefined {
  const status = textAt(data, 'status');
  if (status && !KNOWN_STATUS.test(status)) return `Its status is "${status}".`;
  if (
    textAt(data, 'password') ||
    ['encrypt', 'encrypted', 'protected', 'secret'].some((key) => flagAt(data, key))
  ) {
    return 'It was protected.';
  }
  if (
    flagAt(data, 'isDraft') ||
    ['publish', 'dg-publish', 'isPublished', 'public', 'permalink'].some((key) => flagAt(data, key) === false)
  ) {
    return 'It is marked as not to be published.';
  }
  if (textAt(data, 'expiryDate') ?? textAt(data, 'unpublishDate')) return 'It has a date of expiry.';
  const folder = /\/(_?drafts?)\//i.exec(`/${rootName}/${path}`)?.[1];
  const isSaidToBePublic = flagAt(data, 'draft') === false || flagAt(data, 'published') || status;
  return folder && (folder.startsWith('_') || !isSaidToBePublic) ? `It is in ${folder}.` : undefined;
}

/** How the pictures that front matter names are found. */
interface PictureFinder {
  /** Fills in the templates in an address. */
  fillIn: (text: string) => string;
  /** The address of the file in the site's folder that a cover means. */
  findCover: (address: string) => string | undefined;
}

/** The properties without those of the generator, and with the cover picture unless the post shows it anyway. */
export function importedProperties(
  properties: Properties,
  fields: Fields,
  content: string,
  finder: PictureFinder,
): Properties {
  const withAddress = (value: unknown): unknown => (typeof value === 'string' ? finder.fillIn(value) : value);
  // Themes use these keys for switches and for the ids of videos, too.
  const attachments = ATTACHMENT_KINDS.map((kind): [string, unknown[]] => [
    kind,
    valuesOf(properties, kind)
      .map(withAddress)
      .filter((value) => /[./]/.test(textOf(value) ?? '')),
  ]);
  const cover = coverOf(fields, finder);
  const shown = [content, ...valuesOf(properties, 'photo').map(textOf)].join('\n');
  const name = cover?.value.split('/').at(-1) ?? '';
  const isShown = [name, encodeURI(name.toWellFormed()), name.replaceAll(' ', '%20')].some((spelling) =>
    ['/', '(', '"', '<', '\n'].some((before) => shown.includes(before + spelling)),
  );
  const link = ['link', 'externalUrl', 'externalLink']
    .map((key) => httpUrl(textAt(fields, key)))
    .find(Boolean);
  return withValues(
    fieldsWhere(properties, (key) => !NOT_PROPERTIES.test(key)),
    {
      ...Object.fromEntries(attachments),
      featured: cover && !isShown ? [cover.alt ? cover : cover.value] : [],
      ...(link && !properties['bookmark-of'] && { 'bookmark-of': [link] }),
    },
  );
}

function coverOf(
  fields: Fields,
  { fillIn, findCover }: PictureFinder,
): { value: string; alt?: string } | undefined {
  for (const key of COVERS) {
    const [given] = asList(valueAt(fields, key));
    const inner = ['image', 'src', 'url', 'path', 'feature', 'value', 'filename']
      .map((name) => textAt(given, name))
      .find(Boolean);
    const address = fillIn((isObject(given) ? inner : textOf(given)) ?? '').replace(/^!?\[\[(.*)\]\]$/, '$1');
    // Astro's projects write `@/` or `~/` for their source folder.
    const value = address.replace(/^[@~]\/?(?=\w+\/)/, '/src/');
    const alt = textAt(given, 'alt') ?? textAt(fields, `${key}Alt`) ?? textAt(fields, 'alt');
    if (httpUrl(value)) return { value, alt };
    const found = isPicture(value) ? findCover(value) : undefined;
    // A picture for lists and previews was not on the post's page, so nobody misses it there.
    const isForLists = /^(thumbnail|ogImage|images)$/.test(key);
    if (found ?? (isPicture(value) && !isForLists)) return { value: found ?? value, alt };
  }
  return undefined;
}
