// What is read from the owner's and apps' pages. This module is loaded only in workers, through `page-tasks.ts`.
import type { Profile } from '#core/profile';
import { httpUrl, textOf, valuesOf } from '#core/properties';
import type { FetchedPage } from '#outbound';
import {
  findLinks,
  firstText,
  firstUrl,
  hasType,
  itemsOf,
  parsePage,
  type Item,
  type ParsedPage,
} from '#outbound/parsing';
import { parseFields } from './ask-provider.js';
import type { Endpoints } from './endpoints.js';
import { isSameIdentity } from './identity.js';

interface ProviderLinks extends Pick<Endpoints, 'authorizationEndpoint' | 'tokenEndpoint'> {
  metadataUrl?: string;
}

interface PublishedClient {
  name?: string;
  logo?: string;
  redirectUris: (string | undefined)[];
}

interface ClientPage extends Omit<PublishedClient, 'redirectUris'> {
  listsRedirect: boolean;
}

const MAX_NAME_LENGTH = 100;
const MAX_LOGO_LENGTH = 2000;

export function readProviderLinks(fetched: FetchedPage): ProviderLinks {
  // Anyone who can comment on the page can put an <a> there.
  const links = findLinks(parsePage(fetched)).filter(
    ({ source, href, url }) => source !== 'a' && href && httpUrl(url),
  );
  const linked = (rel: string): string | undefined => links.find((link) => link.rel === rel)?.url;
  return {
    metadataUrl: linked('indieauth-metadata'),
    authorizationEndpoint: linked('authorization_endpoint'),
    tokenEndpoint: linked('token_endpoint'),
  };
}

export function readMetadata(fetched: FetchedPage): Partial<Endpoints> {
  const fields = parseFields(parsePage(fetched).text) ?? {};
  const endpoint = (value: unknown): string | undefined =>
    typeof value === 'string' ? httpUrl(value, fetched.url) : undefined;
  return {
    authorizationEndpoint: endpoint(fields.authorization_endpoint),
    tokenEndpoint: endpoint(fields.token_endpoint),
    introspectionEndpoint: endpoint(fields.introspection_endpoint),
    issuer: typeof fields.issuer === 'string' ? fields.issuer : undefined,
  };
}

/** The profile in the h-card that speaks of the page itself, or else in the page's only one. */
export function readCard(fetched: FetchedPage, me: string): Partial<Profile> {
  const cards = itemsOf(parsePage(fetched))
    .flatMap((item) => [item, ...valuesOf(item.properties, 'author')])
    .filter((item) => hasType(item, 'h-card'));
  const isOwn = ({ properties }: Item): boolean =>
    valuesOf(properties, 'url').some((url) =>
      [me, fetched.url].some((own) => isSameIdentity(textOf(url) ?? '', own)),
    );
  const card = cards.find(isOwn) ?? (cards.length === 1 ? cards[0] : undefined);
  return { name: firstText(card, 'name'), photo: firstUrl(card, 'photo'), bio: firstText(card, 'note') };
}

/** What an app says of itself, in JSON or in HTML. */
export function readClient(fetched: FetchedPage, clientId: string, redirectUri: string): ClientPage {
  const page = parsePage(fetched);
  const { name, logo, redirectUris } = clientFromJson(page, clientId) ?? clientFromHtml(page, clientId);
  return {
    name: name?.slice(0, MAX_NAME_LENGTH),
    logo: logo && logo.length <= MAX_LOGO_LENGTH ? logo : undefined,
    listsRedirect: redirectUris.includes(redirectUri),
  };
}

function clientFromJson(page: ParsedPage, clientId: string): PublishedClient | undefined {
  const metadata = parseFields(page.text);
  if (!metadata || httpUrl(textOf(metadata.client_id)) !== clientId) return undefined;
  if (!clientId.startsWith(httpUrl(textOf(metadata.client_uri)) ?? '')) return undefined;
  return {
    name: textOf(metadata.client_name),
    logo: httpUrl(textOf(metadata.logo_uri), page.url),
    redirectUris: valuesOf(metadata, 'redirect_uris').map(
      (uri) => URL.parse(textOf(uri) ?? '', page.url)?.href,
    ),
  };
}

function clientFromHtml(page: ParsedPage, clientId: string): PublishedClient {
  const apps = itemsOf(page).filter((item) => ['h-app', 'h-x-app'].some((type) => hasType(item, type)));
  const urlsOf = (item: Item): string[] =>
    valuesOf(item.properties, 'url').flatMap((url) => httpUrl(textOf(url)) ?? []);
  // A page may describe other apps too. One that stands alone may give its site's address, or none.
  const app =
    apps.find((item) => urlsOf(item).some((url) => isSameIdentity(url, clientId))) ??
    apps.find((item) => apps.length === 1 && urlsOf(item).every((url) => clientId.startsWith(url)));
  const links = findLinks(page).filter(({ rel, source }) => rel === 'redirect_uri' && source !== 'a');
  return {
    name: firstText(app, 'name'),
    logo: firstUrl(app, 'logo'),
    redirectUris: links.map(({ url }) => url),
  };
}
