import { StarPunkError } from '#core/errors';
import type Router from '@koa/router';
import type { Context } from 'koa';
import { shared } from '../cache/response-cache.js';
import type { Services } from '../services.js';
import { xmlDocument } from './xml.js';

// Past this many notes there is a sitemap for each month, so that none grows large.
const MAX_IN_ONE = 5000;

export function sitemapRoutes(router: Router, { notes, urls }: Services): void {
  const reader = notes.as('visitor');
  const mainPages = ['/', '/tags', '/archive'].map((path) => ({ url: [{ loc: urls.to(path) }] }));

  async function entries(month?: string): Promise<object[]> {
    const found = [];
    for await (const note of reader.all({ month })) {
      found.push({ url: [{ loc: urls.note(note) }, { lastmod: note.updated ?? note.published }] });
    }
    return found;
  }

  router.get('/sitemap.xml', shared, async (ctx) => {
    const months = await reader.months();
    if (months.reduce((sum, { count }) => sum + count, 0) <= MAX_IN_ONE) {
      return send(ctx, 'urlset', [...mainPages, ...(await entries())]);
    }
    const parts = ['pages', ...months.map(({ month }) => month)];
    send(
      ctx,
      'sitemapindex',
      parts.map((part) => ({ sitemap: [{ loc: urls.to(`/sitemap-${part}.xml`) }] })),
    );
  });

  router.get('/sitemap-:part.xml', shared, async (ctx) => {
    const part = ctx.params.part!;
    const found = /^\d{4}-\d\d$/.test(part) ? await entries(part) : part === 'pages' ? mainPages : [];
    if (found.length === 0) throw new StarPunkError('not_found', 'There is no such sitemap.');
    send(ctx, 'urlset', found);
  });

  router.get('/robots.txt', (ctx) => {
    const closed = ['/admin', '/auth/', '/search'].map((path) => `Disallow: ${urls.prefix}${path}\n`);
    ctx.body = `User-agent: *\n${closed.join('')}\nSitemap: ${urls.to('/sitemap.xml')}\n`;
  });
}

function send(ctx: Context, root: string, children: object[]): void {
  ctx.type = 'xml';
  ctx.body = xmlDocument(root, { xmlns: 'http://www.sitemaps.org/schemas/sitemap/0.9' }, children);
}
