import type { Link, Settings } from '#config';
import type { SiteUrls } from '#core/site-urls';

/** What apps look for, in each page's head and its Link header. The site's own endpoints win over SITE_LINKS. */
export function discoveryLinks(settings: Settings, urls: SiteUrls): Link[] {
  if (settings.isStatic) return settings.links;
  const paths = {
    micropub: '/micropub',
    webmention: '/webmention',
    ...(settings.provider === 'builtin' && {
      'indieauth-metadata': '/.well-known/oauth-authorization-server',
      authorization_endpoint: '/auth/authorization',
      token_endpoint: '/auth/token',
    }),
  };
  const own = Object.entries(paths).map(([rel, path]) => ({ rel, href: urls.to(path) }));
  return [...own, ...settings.links.filter(({ rel }) => !own.some((link) => link.rel === rel))];
}

/** For a URL that the WebSub hub is told about. */
export function hubLinks({ hub, isStatic }: Settings, topic: string): Link[] {
  return hub && !isStatic
    ? [
        { rel: 'hub', href: hub },
        { rel: 'self', href: topic },
      ]
    : [];
}

export function linkHeader(links: Link[]): string {
  return links
    .map(({ rel, href, type }) => `<${href}>; rel="${rel}"${type ? `; type="${type}"` : ''}`)
    .join(', ');
}
