import { SECOND } from '#core/clock';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { httpUrl, textOf, valuesOf } from '#core/notes/properties';
import { findLinks } from '#outbound/find-links';
import { firstText, firstUrl, hasType, itemsOf } from '#outbound/microformats';
import { fieldsOf } from '../ask-provider.js';
import type { AuthorizationRequest } from './authorization-request.js';

export interface ClientInfo {
  name?: string;
  logo?: string;
  /** Whether the redirect stays on the app's own site, or goes to an address that the app lists. */
  vouchesForRedirect: boolean;
}

interface Published extends Pick<ClientInfo, 'name' | 'logo'> {
  redirectUris: (string | undefined)[];
}

/** What an app says of itself at its `client_id`. One that cannot be read only goes without name and logo. */
export async function describeClient(http: HttpClient, request: AuthorizationRequest): Promise<ClientInfo> {
  const { clientId, redirectUri } = request;
  const headers = { accept: 'application/json, text/html;q=0.9' };
  const page = await http
    .request({ url: clientId, chosenBy: 'stranger', headers, timeoutMs: 3 * SECOND })
    .catch(() => {});
  const published = page?.status === 200 ? (fromJson(page, clientId) ?? (await fromHtml(page))) : undefined;
  const isOwnSite = new URL(redirectUri).origin === new URL(clientId).origin;
  return {
    name: published?.name?.slice(0, 100),
    logo: published?.logo,
    vouchesForRedirect: isOwnSite || Boolean(published?.redirectUris.includes(redirectUri)),
  };
}

function fromJson(page: HttpResponse, clientId: string): Published | undefined {
  const metadata = fieldsOf(page);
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

async function fromHtml(page: HttpResponse): Promise<Published> {
  const app = (await itemsOf(page)).find((item) => ['h-app', 'h-x-app'].some((type) => hasType(item, type)));
  const links = (await findLinks(page)).filter(({ rel, source }) => rel === 'redirect_uri' && source !== 'a');
  return {
    name: firstText(app, 'name'),
    logo: firstUrl(app, 'logo'),
    redirectUris: links.map(({ url }) => url),
  };
}
