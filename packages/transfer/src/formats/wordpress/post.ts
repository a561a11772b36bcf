import { readOptionalDate } from '#core/documents';
import { httpUrl, withValues, type Properties } from '#core/properties';
import type { Imported, ReadOptions, Skipped } from '../../import/candidate.js';
import type { Remark } from '../../import/report.js';
import { fromFeedItem, slugFrom, type FeedItem } from '../feed-item.js';
import { expandPermalink } from '../permalink.js';
import type { XmlElement } from '../xml-elements.js';
import { accessTo, doubtAboutText } from './access.js';
import { responsesTo } from './comments.js';
import { asShown, withReusableBlocks } from './content.js';
import { asText, customField, customFieldsOf, idOf, termsOf, timeOf, typeOf } from './fields.js';
import type { Library } from './library.js';

/** A post, a page or an item of a custom type. */
export function fromWordPress(item: XmlElement, library: Library, options: ReadOptions): Imported | Skipped {
  const remarks: Remark[] = [];
  const postId = item.textOf('wp:post_id');
  const written = withReusableBlocks(item.textOf('content:encoded') ?? '', library, remarks);
  const access = accessTo(item);
  const wasOpen = access.status === 'published' && access.visibility === 'public';
  const doubt = access.doubt ?? (wasOpen ? doubtAboutText(written) : undefined);
  if (doubt) remarks.push({ kind: 'draft', detail: doubt });

  const published = timeOf(item, 'wp:post_date', options) ?? pubDateOf(item, options);
  const post = fromFeedItem({
    id: idOf(item),
    url: item.textOf('link'),
    title: asText(item.textOf('title')),
    summary: asText(item.textOf('excerpt:encoded')),
    html: asShown(written, { postId, library, remarks, footnotes: customField(item, 'footnotes') }),
    isDraft: access.status === 'draft' || doubt !== undefined,
    published,
    updated: timeOf(item, 'wp:post_modified', options),
    tags: termsOf(item).map(({ name }) => name),
    enclosures: enclosuresOf(item),
  });
  const { input, provenance } = post;
  const featured = featuredImageOf(item, library, remarks).filter(
    ({ value }) => !input.content?.includes(value),
  );
  const properties = withValues(input.properties ?? {}, { featured, ...postKindsOf(item) });
  if (!input.content && Object.keys(properties).length === 0) return { skipped: 'It is empty.' };

  const slug = slugFrom(item.textOf('wp:post_name') ?? '').replace(/__trashed$/, '');
  const isPage = typeOf(item) === 'page';
  const aliases = [...(provenance.aliases ?? []), ...otherAddressesOf(item, written)];
  if (options.permalink && slug && !isPage) {
    const categories = item.all('category').filter(({ attributes }) => attributes.domain === 'category');
    const parts = {
      slug,
      date: published,
      id: postId,
      categories: categories.map(({ attributes }) => attributes.nicename ?? ''),
    };
    aliases.push(expandPermalink(options.permalink, parts));
  }
  return {
    oldUrl: post.oldUrl,
    input: {
      ...input,
      properties,
      slug,
      page: isPage,
      pinned: item.textOf('wp:is_sticky') === '1',
      status: input.status ?? 'published',
      visibility: access.visibility,
    },
    provenance: {
      ...provenance,
      aliases: [...new Set(aliases)],
      deleted: item.textOf('wp:status') === 'trash' ? (input.updated ?? published) : undefined,
    },
    responses: responsesTo(item, options),
    remarks: [...remarks, ...post.remarks],
  };
}

/** A post that was never published has a date in the year -1 there. */
function pubDateOf(item: XmlElement, options: ReadOptions): string | undefined {
  const date = item.textOf('pubDate');
  return date?.includes('-0001') ? undefined : readOptionalDate(date, options);
}

/** The addresses that WordPress led to the post: by its id, by its earlier slugs, and those of its later pages. */
function otherAddressesOf(item: XmlElement, content: string): string[] {
  const id = item.textOf('wp:post_id');
  const queries = typeOf(item) === 'page' ? ['p', 'page_id'] : ['p'];
  const addresses = id ? queries.map((name) => `/?${name}=${id}`) : [];
  const link = URL.parse(item.textOf('link') ?? '');
  const guid = URL.parse(item.textOf('guid') ?? '');
  if (!link) return addresses;
  // In a blog that stood under a path, this is the only place to give `/blog/?p=1`.
  if (guid?.host === link.host && guid.search.endsWith(`=${id}`)) addresses.push(guid.pathname + guid.search);
  if (link.search) return addresses;

  const slugPart = `/${item.textOf('wp:post_name')}`;
  const at = link.pathname.lastIndexOf(slugPart);
  for (const [key, oldSlug] of customFieldsOf(item)) {
    if (key !== '_wp_old_slug' || !oldSlug || at < 0) continue;
    addresses.push(`${link.pathname.slice(0, at)}/${oldSlug}${link.pathname.slice(at + slugPart.length)}`);
  }
  const pageCount = content.split('<!--nextpage-->').length;
  for (let page = 2; page <= pageCount; page++) {
    addresses.push(`${link.pathname.replace(/\/$/, '')}/${page}/`);
  }
  return addresses;
}

function featuredImageOf(
  item: XmlElement,
  library: Library,
  remarks: Remark[],
): { value: string; alt?: string }[] {
  const id = customField(item, '_thumbnail_id');
  if (!(Number(id) > 0)) return [];
  const image = library.attachments.get(String(id));
  if (image) return [{ value: image.url, alt: image.alt }];
  remarks.push({ kind: 'picture', detail: `Its featured image, attachment ${id}, is not in the export.` });
  return [];
}

/** A podcast's episode is a custom field with the address, the size and the type on a line each. */
function enclosuresOf(item: XmlElement): FeedItem['enclosures'] {
  return customFieldsOf(item)
    .filter(([key]) => key === 'enclosure')
    .map(([, value]) => value.split(/\s*\n\s*/))
    .map(([url, , type]) => ({ url: httpUrl(url), type }));
}

/** What the IndieWeb plugins say that it likes or answers. They keep that as PHP serialises it. */
function postKindsOf(item: XmlElement): Properties {
  const names = ['in-reply-to', 'like-of', 'repost-of', 'bookmark-of', 'syndication'];
  return Object.fromEntries(
    names.map((name) => {
      const value = customField(item, `mf2_${name}`) ?? '';
      // The author of a cited post has a `url` as well.
      const cited = value.replace(/"author";a:\d+:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}/, '');
      const [url] =
        /(?<="url";(?:a:1:\{i:0;)?s:\d+:")https?:[^"]+/.exec(cited) ?? /https?:[^\s"]+/.exec(cited) ?? [];
      return [name, url ? [url] : []];
    }),
  );
}
