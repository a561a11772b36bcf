import type { Clock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import type { Log } from '#core/log';
import type { MediaService } from '#core/media';
import type { NoteService } from '#core/notes';
import type { Identity } from '#core/publishing';
import type { JobQueue } from '#core/queue';
import type { Records } from '#core/records';
import type { Avatars, ResponseService } from '#core/responses';
import type { SiteUrls } from '#core/site-urls';
import { AccountChanges } from './account/account-changes.js';
import { Account } from './account/account.js';
import { Followers } from './account/followers.js';
import { Follows } from './account/follows.js';
import { loadKey } from './account/keys.js';
import { Addresses } from './addresses.js';
import { Fediverse } from './fediverse.js';
import type { AccountSettings, Presenter } from './presenter.js';
import { Activities } from './receiving/activities.js';
import { Inbox } from './receiving/inbox.js';
import { PageUpdates } from './receiving/page-updates.js';
import { Quotes } from './receiving/quotes.js';
import { ReceivedPosts } from './receiving/received-posts.js';
import { Refetcher } from './receiving/refetcher.js';
import { SeenActivities } from './receiving/seen-activities.js';
import { KnownActors } from './remote/known-actors.js';
import { Lookup } from './remote/lookup.js';
import { SignedClient } from './remote/signed-client.js';
import { Deliveries } from './sending/deliveries.js';
import { LinkFinder } from './sending/link-finder.js';
import { activityFor } from './sending/messages.js';
import { Outbox } from './sending/outbox.js';
import { OwnPosts } from './sending/own-posts.js';
import { PostWriter } from './sending/post-writer.js';
import { Publisher } from './sending/publisher.js';

/** What the account needs of the site. */
interface SiteParts {
  settings: AccountSettings;
  urls: SiteUrls;
  identity: Identity;
  records: Records;
  notes: NoteService;
  media: MediaService;
  responses: ResponseService;
  avatars: Avatars;
  presenter: Presenter;
  queue: JobQueue;
  http: HttpClient;
  clock: Clock;
  log: Log;
}

/** Joins the account's parts, and makes its key if there is none. They are not in the site's container, which would load them while the account is off. */
export async function openFediverse(site: SiteParts): Promise<Fediverse> {
  const { records, http, clock, queue, responses, avatars } = site;
  const addresses = new Addresses(site.urls);
  const key = await loadKey(records('fediverse'), clock);
  const client = new SignedClient(http, key, addresses.key, clock);
  const followers = new Followers(records('fediverse-followers'), clock);
  const basics = { ...site, addresses, client, followers };

  const account = new Account({ ...basics, key, store: records('fediverse') });
  const actors = new KnownActors({ ...basics, store: records('fediverse-actors') });
  const ownPosts = new OwnPosts({ ...basics, store: records('fediverse-posts') });
  const known = {
    ...basics,
    account,
    actors,
    ownPosts,
    lookup: new Lookup(http, client),
    writer: new PostWriter(basics),
  };

  const deliveries = new Deliveries({
    ...known,
    failing: records('fediverse-failures'),
    write: (message) => activityFor(message, known),
  });
  const sending = { ...known, deliveries };
  const follows = new Follows(sending);
  const changes = new AccountChanges(sending);

  const seen = new SeenActivities(records('fediverse-seen'), clock);
  const pageUpdates = new PageUpdates(queue, responses, avatars, clock);
  const received = new ReceivedPosts({ ...known, seen, pageUpdates, store: records('fediverse-received') });
  const quotes = new Quotes({ ...sending, received, store: records('fediverse-quotes') });
  const receiving = {
    ...sending,
    follows,
    seen,
    received,
    quotes,
    refetcher: new Refetcher({ ...known, received }),
  };

  await changes.begin();
  return new Fediverse({
    ...receiving,
    inbox: new Inbox({ ...receiving, activities: new Activities(receiving) }),
    outbox: new Outbox(known),
    publisher: new Publisher({ ...sending, linkFinder: new LinkFinder(known) }),
    changes,
  });
}
