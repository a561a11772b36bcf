import type { Link, Settings } from '#config';
import { SiteUrls } from '#core/site-urls';

/** What apps look for, in each page's head and its Link header. The site's own endpoints win over SITE_LINKS. */
export function discoveryLinks(settings: Settings, urls: SiteUrls): Link[] {
  const server = serverOf(settings, urls);
  if (!server) return settings.links;
  const paths = {
    micropub: '/micropub',
    webmention: '/webmention',
    ...(settings.provider === 'builtin' && {
      'indieauth-metadata': '/.well-known/oauth-authorization-server',
      authorization_endpoint: '/auth/authorization',
      token_endpoint: '/auth/token',
    }),
  };
  const own = Object.entries(paths).map(([rel, path]) => ({ rel, href: server.to(path) }));
  return [...own, ...settings.links.filter(({ rel }) => !own.some((link) => link.rel === rel))];
}

/** Where posts and Webmentions are taken. A published copy has its server's addresses, and a mere build has none. */
export function serverOf({ isStatic, serverUrl }: Settings, urls: SiteUrls): SiteUrls | undefined {
  if (!isStatic) return urls;
  return serverUrl ? new SiteUrls(serverUrl) : undefined;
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
