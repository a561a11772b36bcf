import { mediaIdsIn, mediaIdsOf } from '#core/media/media';
import type { Note } from '#core/notes/note';
import type { Profile } from '#core/profile';
import type { Context } from 'koa';
import type { FunctionComponent, VNode } from 'preact';
import { render } from 'preact-render-to-string';
import { visitOf } from '../auth/browser-sessions.js';
import { discoveryLinks, hubLinks, linkHeader } from '../discovery-links.js';
import type { Services } from '../services.js';
import { DateFormats } from './date-formats.js';
import { SiteContext, type SiteInfo } from './site-context.js';

/** Renders views with what they need to know of the site. */
export class Pages {
  readonly #dates: DateFormats;

  constructor(private readonly services: Services) {
    this.#dates = new DateFormats(services.settings.language);
  }

  async render<Props extends object>(
    ctx: Context,
    View: FunctionComponent<Props>,
    props: Props,
    shown: Note[] = [],
  ): Promise<void> {
    const formToken = visitOf(ctx)?.formToken;
    const flash = formToken && this.services.cookies.take(ctx, 'flash');
    const site = { ...(await this.site(shown)), path: ctx.path, formToken, flash };
    if (ctx.path === '/' && !ctx.query.before && !ctx.query.after)
      site.links.push(...hubLinks(site.settings, site.urls.home));
    ctx.set('Link', linkHeader(site.links));
    ctx.type = 'html';
    ctx.body = `<!DOCTYPE html>${renderView(site, <View {...props} />)}`;
  }

  async site(shown: Note[]): Promise<SiteInfo> {
    const { settings, urls, assets, views, profile } = this.services;
    // Error pages must render while the storage fails, too.
    const author: Profile = await profile.get().catch(() => ({ name: settings.name }));
    const media = await this.services.media.describe([
      ...shown.flatMap(mediaIdsOf),
      ...mediaIdsIn(author.photo ?? ''),
    ]);
    return {
      settings,
      urls,
      assets,
      views,
      author,
      media,
      citations: await this.services.replyContexts.of(shown),
      dates: this.#dates,
      isStatic: settings.isStatic,
      links: discoveryLinks(this.services),
    };
  }
}

export function renderView(site: SiteInfo, view: VNode): string {
  return withOwnMedia(site, render(<SiteContext.Provider value={site}>{view}</SiteContext.Provider>));
}

/** Notes keep the URLs that they were written with, which lead elsewhere once the site has moved. */
export function withOwnMedia(site: SiteInfo, html: string): string {
  if (!site.media?.size) return html;
  return html.replace(
    /(?<=["( ])https?:\/\/[^\s"'<>]{1,200}?(\/media\/\w\w\/\w\w\/\w{60})/g,
    (url, path: string) => (site.media!.has(mediaIdsIn(path)[0]!) ? site.urls.to(path) : url),
  );
}
