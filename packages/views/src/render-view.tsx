import { mediaIdsIn } from '#core/media';
import type { FunctionComponent, VNode } from 'preact';
import { render } from 'preact-render-to-string';
import { SiteContext, type SiteInfo } from './site-context.js';

/** A component that is a whole page. */
export type PageView<Props> = FunctionComponent<Props>;

export function renderPage<Props extends object>(
  site: SiteInfo,
  View: PageView<Props>,
  props: Props,
): string {
  return `<!DOCTYPE html>${renderView(site, <View {...props} />)}`;
}

export function renderView(site: SiteInfo, view: VNode): string {
  return withOwnMedia(site, render(<SiteContext.Provider value={site}>{view}</SiteContext.Provider>));
}

/** Points the URLs of uploads at this site. Notes keep those that they were written with, also after the site has moved. */
export function withOwnMedia({ media, urls }: SiteInfo, html: string): string {
  if (!media?.size) return html;
  const mediaUrl = /(?<=["( ])https?:\/\/[^\s"'<>]{1,200}?(\/media\/\w\w\/\w\w\/\w{60})/g;
  return html.replace(mediaUrl, (url, path: string) =>
    media.has(mediaIdsIn(path)[0] ?? '') ? urls.to(path) : url,
  );
}
