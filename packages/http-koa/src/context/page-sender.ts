import type { Note } from '#core/notes';
import { hubLinks, linkHeader, renderPage, type PageView, type SiteInfoLoader } from '#views';
import type { Context } from 'koa';
import type { Cookies } from '../auth/cookies.js';
import { visitOf } from '../auth/session-auth.js';

/** Answers a request with a page. */
export class PageSender {
  constructor(
    private readonly siteInfo: SiteInfoLoader,
    private readonly cookies: Cookies,
  ) {}

  /** `shown` are the notes on the page, whose media and reply contexts are loaded first. */
  async render<Props extends object>(
    ctx: Context,
    View: PageView<Props>,
    props: Props,
    shown: Note[] = [],
  ): Promise<void> {
    const formToken = visitOf(ctx)?.formToken;
    const flash = formToken && this.cookies.take(ctx, 'flash');
    const site = { ...(await this.siteInfo.load(shown)), path: ctx.path, formToken, flash };
    const isFirstHomePage = ctx.path === '/' && !ctx.query.before && !ctx.query.after;
    if (isFirstHomePage) site.links.push(...hubLinks(site.settings, site.urls.home));
    ctx.set('Link', linkHeader(site.links));
    ctx.type = 'html';
    ctx.body = renderPage(site, View, props);
  }
}
