import { isDeepStrictEqual } from 'node:util';
import type { Fediverse } from '#activitypub';
import { messageOf } from '#core/errors';
import type { HttpRequest, HttpResponse } from '#core/http-client';
import { asList, isObject } from '#core/properties';
import { fieldsOf } from '#indieauth';
import { OutboundClient } from '#outbound';
import { fault, ok, warning, type Finding } from './local-checks.js';

const ACTIVITY_JSON = 'application/activity+json';

type Ask = (url: string, more?: Partial<HttpRequest>) => Promise<HttpResponse>;

/** Looks the account up from outside, as another server would. */
export async function* checkFediverse(
  fediverse: Fediverse,
  handle: string,
): AsyncGenerator<Finding, void, undefined> {
  const { warnings, unknownAliases, deliveries } = await fediverse.overview();
  for (const { text, remedy } of warnings) yield warning(text, remedy);
  for (const alias of unknownAliases) {
    yield warning(
      `Your old account ${alias} has not been found, so it cannot move here.`,
      'check how it is spelt.',
    );
  }
  if (deliveries.failing.length > 0) {
    yield warning(
      `Deliveries fail at ${deliveries.failing.length} of your followers' inboxes.`,
      'see why at /admin/fediverse.',
    );
  }

  const http = new OutboundClient({ localTrial: true });
  const ask: Ask = (url, more) =>
    http.request({
      url,
      chosenBy: 'owner',
      headers: { accept: ACTIVITY_JSON },
      stopAtRedirect: true,
      ...more,
    });
  try {
    yield await checkHandle(fediverse, handle, ask);
    yield await checkActor(fediverse, ask);
    yield await checkInbox(fediverse, ask);
    yield await checkHomePage(fediverse, ask);
  } catch (error) {
    yield fault(
      `${handle} cannot be looked up: ${messageOf(error)}`,
      'start the server, and check SITE_URL and the proxy.',
    );
  } finally {
    await http.close();
  }
}

async function checkHandle({ addresses }: Fediverse, handle: string, ask: Ask): Promise<Finding> {
  const url = `${addresses.site.origin}/.well-known/webfinger`;
  const response = await ask(`${url}?resource=acct:${handle.slice(1)}`, { stopAtRedirect: false });
  const leadsHere = asList(fieldsOf(response)?.links).some(
    (link) => isObject(link) && link.href === addresses.actor,
  );
  return leadsHere
    ? ok(`${handle} can be found.`)
    : fault(
        `${handle} cannot be found: ${url} answered ${response.status}, without this site's account.`,
        'let the proxy pass that address to this site, with its query.',
      );
}

async function checkActor(fediverse: Fediverse, ask: Ask): Promise<Finding> {
  const { actor } = fediverse.addresses;
  const response = await ask(actor);
  if (response.status !== 200 || !response.headers.get('content-type')?.startsWith(ACTIVITY_JSON)) {
    return fault(
      `${actor} answered ${response.status}, without the account's profile.`,
      'let the proxy pass it on as it is, without a redirect or a check for bots.',
    );
  }
  return isDeepStrictEqual(fieldsOf(response)?.publicKey, (await fediverse.actor()).publicKey)
    ? ok("The account's profile answers, with its key.")
    : fault(
        `${actor} has another key than this data.`,
        'see that the proxy leads to this site, and caches nothing under /ap/.',
      );
}

/** Nothing is signed, so the inbox has to refuse it. */
async function checkInbox({ addresses }: Fediverse, ask: Ask): Promise<Finding> {
  const body = JSON.stringify({ type: 'Activity', actor: addresses.actor });
  const { status } = await ask(addresses.inbox, {
    method: 'POST',
    headers: { 'content-type': ACTIVITY_JSON },
    body,
  });
  return status === 401
    ? ok('The inbox can be reached.')
    : fault(
        `${addresses.inbox} answered ${status} to a POST.`,
        'let the proxy pass it on as it is, without a redirect or a check for bots.',
      );
}

async function checkHomePage({ addresses }: Fediverse, ask: Ask): Promise<Finding> {
  const { headers } = await ask(addresses.site.home);
  return headers.get('location') === addresses.actor
    ? ok("Fediverse apps find the account and its posts by the site's addresses.")
    : warning(
        'The home page does not lead fediverse servers to the account.',
        'let the proxy pass on the Accept header, and honour Vary if it caches.',
      );
}
