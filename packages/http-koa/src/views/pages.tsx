import type { Context } from 'koa';
import type { FunctionComponent, VNode } from 'preact';
import { render } from 'preact-render-to-string';
import { visitOf } from '../auth/browser-sessions.js';
import { discoveryLinks, linkHeader } from '../discovery-links.js';
import type { Services } from '../services.js';
import { SiteContext, type SiteInfo } from './site-context.js';

/** Renders views with what they need to know of the site. */
export class Pages {
  constructor(private readonly services: Services) {}

  async render<Props extends object>(
    ctx: Context,
    View: FunctionComponent<Props>,
    props: Props,
  ): Promise<void> {
    const formToken = visitOf(ctx)?.formToken;
    const flash = formToken && this.services.cookies.take(ctx, 'flash');
    const site = { ...(await this.site()), path: ctx.path, formToken, flash };
    ctx.set('Link', linkHeader(site.links));
    ctx.type = 'html';
    ctx.body = `<!DOCTYPE html>${renderView(site, <View {...props} />)}`;
  }

  async site(): Promise<SiteInfo> {
    const { settings, urls, assets, profile } = this.services;
    // Error pages must render while the storage fails, too.
    const author = await profile.get().catch(() => ({ name: settings.name }));
    return { settings, urls, assets, author, links: discoveryLinks(this.services) };
  }
}

export function renderView(site: SiteInfo, view: VNode): string {
  return render(<SiteContext.Provider value={site}>{view}</SiteContext.Provider>);
}
