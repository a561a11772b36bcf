import { SECOND } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import { toFetchedPage } from '#outbound';
import type { WorkerPool } from '#workers';
import { READ_CLIENT } from '../page-tasks.js';
import type { AuthorizationRequest } from './authorization-request.js';

export interface ClientInfo {
  name?: string;
  logo?: string;
  /** Whether the redirect stays on the app's own site, or goes to an address that the app lists. */
  vouchesForRedirect: boolean;
}

/** What an app says of itself at its `client_id`. One that cannot be read only goes without name and logo. */
export async function describeClient(
  http: HttpClient,
  workers: WorkerPool,
  { clientId, redirectUri }: AuthorizationRequest,
): Promise<ClientInfo> {
  const headers = { accept: 'application/json, text/html;q=0.9' };
  const published = await http
    .request({ url: clientId, chosenBy: 'stranger', headers, timeoutMs: 3 * SECOND })
    .then((page) =>
      page.status === 200 ? workers.run(READ_CLIENT, toFetchedPage(page), clientId, redirectUri) : undefined,
    )
    .catch(() => undefined);
  const isOwnSite = new URL(redirectUri).origin === new URL(clientId).origin;
  return {
    name: published?.name,
    logo: published?.logo,
    vouchesForRedirect: isOwnSite || Boolean(published?.listsRedirect),
  };
}
