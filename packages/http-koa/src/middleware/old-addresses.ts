import { hasCode } from '#core/errors';
import { chosenSlug, NoteService, tagKey, TagService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import type { Context, Middleware } from 'koa';
import { recipe } from '../composition/container.js';
import { queryOf } from '../context/request.js';
import { redirectPermanently } from '../context/response.js';
import { feedNamed, usualPlaceAt } from './usual-addresses.js';

/**
 * Redirects the addresses that imported notes had, and those at which other software keeps its feeds and lists,
 * wherever the site has no page of its own.
 */
export const redirectOldAddresses = recipe(
  { notes: NoteService, tags: TagService, urls: SiteUrls },
  ({ notes, tags, urls }): Middleware => {
    const reader = notes.as('visitor');

    /** The URL of the note that had one of these paths. Rejects with the code `gone` if that note is deleted. */
    async function noteAt(...paths: string[]): Promise<string | undefined> {
      for (const alias of new Set(paths.flatMap((path) => [urls.prefix + path, path]))) {
        const note = await reader.findByAlias(alias).catch(unlessNotFound);
        if (note) return urls.note(note);
      }
      return undefined;
    }

    /** For the addresses that one of the site's own routes would take. */
    async function aheadOfRoutes(ctx: Context): Promise<string | undefined> {
      if (ctx.path.startsWith('/notes/')) return noteAt(ctx.path);
      if (!['/', '/index.php'].includes(ctx.path) || !ctx.search) return undefined;
      // WordPress can serve everything from its home page.
      const feed = queryOf(ctx).get('feed');
      if (feed) return urls.to(`/${feedNamed(feed)}`);
      const shortLink = /(?<=[?&])(p|page_id)=\d+/.exec(ctx.search)?.[0];
      if (shortLink) return noteAt(`/?${shortLink}`);
      const [, year, month] = /^(\d{4})(\d\d)?/.exec(queryOf(ctx).get('m') ?? '') ?? [];
      if (year) return periodUrl(month ? `${year}/${month}` : year);
      const tag = queryOf(ctx).get('tag');
      const key = tag ? await keyOfOldTag([tag]) : undefined;
      return key && urls.tag(key);
    }

    async function inPlaceOfMissing({ url, path }: Context): Promise<string | undefined> {
      // Static hosts serve a file without its extension too, and WordPress has further pages below a post.
      const post = await noteAt(
        url,
        path,
        `${path.replace(/\/$/, '')}.html`,
        path.replace(/\/(amp|feed|comment-page-\d+)\/?$/, ''),
      );
      if (post) return post;
      const place = usualPlaceAt(path);
      if (place?.path) return urls.to(place.path + (place.feed ?? ''));
      if (place?.period) return periodUrl(place.period);
      const key = place?.tags && (await keyOfOldTag(place.tags));
      if (key) return urls.tag(key, place.feed && `/${place.feed}`);
      // WordPress files posts there that have no category, and an import gives them no tag.
      return place?.tags?.includes('uncategorized') ? urls.to(`/${place.feed ?? ''}`) : undefined;
    }

    async function periodUrl(period: string): Promise<string | undefined> {
      const months = await reader.months();
      const hasPosts = months.some(({ month }) => month.replace('-', '/').startsWith(period));
      return hasPosts ? urls.to(`/archive/${period}`) : undefined;
    }

    async function keyOfOldTag(spellings: string[]): Promise<string | undefined> {
      for (const spelling of spellings) {
        const key =
          (await reader.tag(spelling).catch(unlessNotFound))?.key ?? (await tags.successorOf(spelling));
        if (key) return key;
      }
      // Other software drops a tag's punctuation and accents, each in its own way.
      const wanted = spellings.flatMap(bareFormsOf);
      return (await reader.tags()).find(({ key }) => bareFormsOf(key).some((form) => wanted.includes(form)))
        ?.key;
    }

    return async (ctx, next) => {
      const isRead = ctx.method === 'GET' || ctx.method === 'HEAD';
      const early = isRead && (await aheadOfRoutes(ctx));
      if (early) return redirectPermanently(ctx, early);
      try {
        await next();
      } catch (error) {
        const url = isRead && hasCode(error, 'not_found') && (await inPlaceOfMissing(ctx));
        if (!url || url === urls.to(ctx.path)) throw error;
        redirectPermanently(ctx, url);
      }
    };
  },
);

/** A tag's letters and digits: without accents, and as a slug would spell them. */
function bareFormsOf(name: string): string[] {
  const key = tagKey(name);
  const forms = [key.normalize('NFKD'), (key && chosenSlug(key)) ?? ''];
  return forms.map((form) => form.replace(/[^\p{L}\p{N}]/gu, '')).filter(Boolean);
}

function unlessNotFound(error: unknown): undefined {
  if (hasCode(error, 'not_found')) return undefined;
  throw error;
}
