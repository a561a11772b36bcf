import type { Settings } from '#config';
import { messageOf } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import type { SiteUrls } from '#core/site-urls';
import { fieldsOf, isSameIdentity, type EndpointDiscovery, type ProviderFields } from '#indieauth';
import { OutboundClient, toFetchedPage } from '#outbound';
import { discoveryLinks } from '#views';
import { fault, ok, warning, type Finding } from './local-checks.js';

type Get = (path: string, headers?: Record<string, string>) => Promise<HttpResponse>;

// Reserved for documentation, so no real visitor has it. It is only ever sent as a header.
const MADE_UP_ADDRESS = '192.0.2.1';

/** Fetches the site from outside, as an app would. */
export async function* checkSite(
  settings: Settings,
  urls: SiteUrls,
): AsyncGenerator<Finding, void, undefined> {
  const http = new OutboundClient({ localTrial: true });
  const get: Get = (path, headers) => http.request({ url: urls.to(path), chosenBy: 'owner', headers });
  try {
    const home = await get('/');
    if (home.status !== 200) throw new Error(`it answered ${home.status}.`);
    // Loaded here, since the server shares this program and must not carry the parser.
    const { findLinks, parsePage } = await import('#outbound/parsing');
    const found = findLinks(parsePage(toFetchedPage(home)));
    const missing = discoveryLinks(settings, urls).filter(
      ({ rel, href }) => !found.some((link) => link.rel === rel && link.url === href),
    );
    yield missing.length === 0
      ? ok(`${urls.home} answers, with the links that apps look for.`)
      : fault(
          `${urls.home} lacks the links ${missing.map(({ rel }) => rel).join(', ')}.`,
          'restart the server with these settings, and see that the proxy leads to it.',
        );
    yield* checkProxy(settings, urls, get);
  } catch (error) {
    yield fault(
      `${urls.home} cannot be fetched: ${messageOf(error)}`,
      'start the server, and check SITE_URL and the proxy.',
    );
  } finally {
    await http.close();
  }
}

async function* checkProxy(
  settings: Settings,
  urls: SiteUrls,
  get: Get,
): AsyncGenerator<Finding, void, undefined> {
  const probe = async (headers: Record<string, string>): Promise<ProviderFields> =>
    fieldsOf(await get('/health/request', headers)) ?? {};
  const { hasAuthorization, isForwarded, trustsProxy, address } = await probe({
    authorization: 'Bearer doctor',
  });
  yield hasAuthorization
    ? ok('The Authorization header arrives.')
    : fault(
        'The Authorization header does not arrive, so apps cannot post.',
        'let the proxy pass it on, and redirect nothing under SITE_URL.',
      );

  const { protocol, port } = new URL(urls.home);
  const isDirect = protocol === 'http:' && Number(port || 80) === settings.port && !isForwarded;
  if (isDirect) {
    if (trustsProxy) {
      yield fault('TRUST_PROXY is on without a proxy, so visitors can claim any address.', 'turn it off.');
    }
  } else if (!isForwarded) {
    yield fault(
      "The proxy does not pass the visitor's address, so all share one rate limit.",
      'let it set X-Forwarded-For.',
    );
  } else if (!trustsProxy) {
    yield fault("The visitor's address is not read, so all share one rate limit.", 'set TRUST_PROXY=true.');
  } else if ((await probe({ 'x-forwarded-for': MADE_UP_ADDRESS })).address === MADE_UP_ADDRESS) {
    yield fault(
      'Visitors can claim any address.',
      'set TRUST_PROXY to the number of proxies, and let each add to X-Forwarded-For.',
    );
  } else {
    yield ok(`The visitor's address arrives: ${String(address)}.`);
  }
}

/** With an outside provider, one of the two addresses has to lead an app both to it and to this site. */
export async function* checkAddressForApps(
  { me, provider, links }: Settings,
  urls: SiteUrls,
  http: HttpClient,
): AsyncGenerator<Finding, void, undefined> {
  if (provider === 'builtin') return;
  const isLinked = (rel: string): boolean => links.some((link) => link.rel === rel);
  if (isLinked('indieauth-metadata') || (isLinked('authorization_endpoint') && isLinked('token_endpoint'))) {
    return yield ok(`Apps can be given the address ${urls.home}`);
  }
  // If it cannot be fetched, the check of the identity says so.
  const page = await http.request({ url: me, chosenBy: 'owner' }).catch(() => undefined);
  if (!page) return;
  const { findLinks, parsePage } = await import('#outbound/parsing');
  const endpoint = urls.to('/micropub');
  const leadsHere =
    me !== urls.home &&
    findLinks(parsePage(toFetchedPage(page))).some(({ rel, url }) => rel === 'micropub' && url === endpoint);
  yield leadsHere
    ? ok(`Apps can be given the address ${me}`)
    : warning(
        `No address works in an app: ${me} does not lead to this site, and ${urls.home} names no provider.`,
        `add <link rel="micropub" href="${endpoint}"> to ${me}, and give apps that address. Or name the provider's endpoints in SITE_LINKS.`,
      );
}

export async function* checkIdentity(
  settings: Settings,
  urls: SiteUrls,
  discovery: EndpointDiscovery,
  http: HttpClient,
): AsyncGenerator<Finding, void, undefined> {
  const { me, provider } = settings;
  if (provider === 'builtin' && me === urls.home) return yield ok('The site is its own IndieAuth provider.');
  const ownLink = `add <link rel="indieauth-metadata" href="${urls.to('/.well-known/oauth-authorization-server')}"> to ${me}`;
  const found = await discovery.endpoints().catch(messageOf);
  if (typeof found === 'string') {
    return yield fault(
      found,
      provider === 'builtin' ? ownLink : `check ADMIN_ME, and link from ${me} to your provider.`,
    );
  }
  const { url = me } = await http.request({ url: me, chosenBy: 'owner' }).catch(() => ({ url: undefined }));
  if (!isSameIdentity(url, me)) {
    yield warning(
      `ADMIN_ME redirects to ${url}, and a provider that calls you that is refused.`,
      `set ADMIN_ME=${url}`,
    );
  }
  const { authorizationEndpoint, tokenEndpoint, introspectionEndpoint } = found;
  if (provider === 'builtin' && authorizationEndpoint !== urls.to('/auth/authorization')) {
    return yield fault(`${me} names another provider than this site.`, ownLink);
  }
  const plain = [authorizationEndpoint, tokenEndpoint, introspectionEndpoint].find((url) =>
    url?.startsWith('http:'),
  );
  if (plain && !settings.isLocalTrial) {
    yield fault(`${plain} is not HTTPS.`, `link from ${me} to its HTTPS address.`);
  }
  yield authorizationEndpoint
    ? ok(`You sign in at ${authorizationEndpoint}`)
    : fault(`${me} names no authorization endpoint.`, 'add a link with rel="indieauth-metadata".');
  yield (introspectionEndpoint ?? tokenEndpoint)
    ? ok(`Apps' tokens are checked at ${introspectionEndpoint ?? tokenEndpoint}`)
    : warning(
        `${me} names no token endpoint, so only this site's own tokens work.`,
        'add a link with rel="token_endpoint".',
      );
}
