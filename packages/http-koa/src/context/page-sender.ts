import type { Note } from '#core/notes';
import type { ResponseService } from '#core/responses';
import type { SiteUrls } from '#core/site-urls';
import { hubLinks, linkHeader, renderPage, type PageView, type SiteInfoLoader } from '#views';
import type { Context } from 'koa';
import type { Cookies } from '../auth/cookies.js';
import { visitOf, type SessionAuth } from '../auth/session-auth.js';
import { showsNotes } from '../cache/response-cache.js';
import { alternateOf } from '../middleware/activitypub-alternates.js';

/** Answers a request with a page. */
export class PageSender {
  constructor(
    private readonly siteInfo: SiteInfoLoader,
    private readonly cookies: Cookies,
    private readonly sessionAuth: SessionAuth,
    private readonly responses: ResponseService,
    private readonly urls: SiteUrls,
  ) {}

  /** `shown` and `whole` are the notes on the page, as `SiteInfoLoader.load` takes them. */
  async render<Props extends object>(
    ctx: Context,
    View: PageView<Props>,
    props: Props,
    shown: Note[] = [],
    whole = shown,
  ): Promise<void> {
    // Every page greets the owner with a Write button. An error page has to do without while the storage fails.
    if (!visitOf(ctx)) await this.sessionAuth.isOwner(ctx).catch(() => false);
    const formToken = visitOf(ctx)?.formToken;
    const flash = formToken && this.cookies.take(ctx, 'flash');
    const unread = formToken ? await this.responses.countUnread().catch(() => 0) : 0;
    showsNotes(ctx, shown, this.urls);
    const site = { ...(await this.siteInfo.load(shown, whole)), path: ctx.path, formToken, flash, unread };
    const isFirstHomePage = ctx.path === '/' && !ctx.query.before && !ctx.query.after;
    if (isFirstHomePage) site.links.push(...hubLinks(site.settings, site.urls.home));
    const alternate = alternateOf(ctx);
    if (alternate) site.links.push(alternate);
    ctx.set('Link', linkHeader(site.links));
    ctx.type = 'html';
    ctx.body = renderPage(site, View, props);
  }
}
