import { checkNoRestoreIsUnfinished } from '#backup';
import { SavedSettings, type Settings } from '#config';
import type { SessionStore, TokenStore } from '#core/access';
import { systemClock, type Clock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import type { Log } from '#core/log';
import type { BlobStore } from '#core/media';
import type { NoteStore } from '#core/notes';
import { Identity, type Syndicator } from '#core/publishing';
import { SiteUrls } from '#core/site-urls';
import { withHistory, withRevocations, type Storage } from '#core/storage';
import { OutboundClient } from '#outbound';
import { Bluesky, Mastodon, type AccountParts } from '#syndication';
import type { Views } from '#views';
import { WorkerPool } from '#workers';
import { destination, pino } from 'pino';
import { provideAccess } from './access.js';
import { BackgroundTasks } from './background-tasks.js';
import { provideBackups } from './backups.js';
import { Container } from './container.js';
import { provideContent } from './content.js';
import { provideConversations } from './conversations.js';
import { provideEditor } from './editor.js';
import { provideFediverse } from './fediverse.js';
import { openBlobs, openStorage } from './open-storage.js';
import { provideSending } from './sending.js';
import {
  BLOBS,
  CLOCK,
  COMPOSE_AGAIN,
  HTTP,
  LOG,
  SESSION_STORE,
  SETTINGS,
  STORAGE,
  SYNDICATORS,
  TOKEN_STORE,
  VIEWS,
} from './tokens.js';

/** What a host can supply in place of the built-in adapters. */
export interface Ports {
  storage: Storage;
  blobs: BlobStore;
  /** These two are in the storage's records by default. */
  sessionStore: SessionStore;
  tokenStore: TokenStore;
  clock: Clock;
  http: HttpClient;
  log: Log;
  syndicators: Syndicator[];
  views: Views;
}

/** A site's parts, before anything has been started. */
export interface Composition {
  container: Container;
  /** Ends everything that holds a handle, the storage last. */
  close: () => Promise<void>;
}

/** The composition root: picks an adapter for each port that the host has not filled, and registers all else. */
export async function compose(settings: Settings, ports: Partial<Ports> = {}): Promise<Composition> {
  if (!ports.storage) checkNoRestoreIsUnfinished(settings);
  const clock = ports.clock ?? systemClock;
  const blobs = ports.blobs ?? (await openBlobs(settings));
  const storage = withRevocations(withHistory(ports.storage ?? (await openStorage(settings)), clock));
  const outbound = new OutboundClient({ localTrial: settings.isLocalTrial });
  const http = ports.http ?? outbound;
  const log = ports.log ?? pino({ level: settings.logLevel }, destination(2));

  const container = new Container();
  // A copy, since the owner's saved choices are written into it.
  container.provideValue(SETTINGS, { ...settings });
  const urls = new SiteUrls(settings.siteUrl, settings.serverUrl ?? settings.publish?.url);
  container.provideValue(SiteUrls, urls);
  container.provide(Identity, [STORAGE]);
  container.provideValue(STORAGE, storage);
  container.provideValue(BLOBS, blobs);
  container.provideValue(SESSION_STORE, ports.sessionStore ?? storage.records('sessions'));
  container.provideValue(TOKEN_STORE, ports.tokenStore ?? storage.records('tokens'));
  container.provideValue(HTTP, http);
  container.provideValue(
    SYNDICATORS,
    ports.syndicators ?? configuredSyndicators(settings, { http, clock, log }),
  );
  container.provideValue(VIEWS, ports.views ?? {});
  container.provideValue(CLOCK, clock);
  container.provideValue(LOG, log);
  container.provideValue(WorkerPool, new WorkerPool());
  container.provideValue(COMPOSE_AGAIN, (changes, view) =>
    compose(
      { ...settings, ...changes },
      { ...ports, blobs, log: withoutInfo(log), clock: view.clock, storage: borrowed(storage, view.notes) },
    ),
  );
  container.provide(BackgroundTasks, [LOG]);
  provideContent(container);
  provideEditor(container);
  provideAccess(container);
  provideConversations(container);
  provideSending(container);
  provideFediverse(container);
  provideBackups(container, Boolean(ports.storage ?? ports.blobs));
  await container.get(SavedSettings).load();
  const identity = container.get(Identity);
  // A storage that is down keeps no site from starting. A server asks again before it sends anything.
  await identity.load().catch(() => {});
  urls.past = identity.pastAt(urls.home, settings.serverUrl !== undefined);

  async function closeAll(): Promise<void> {
    // Together, so that work that waits for another site or a worker ends now.
    await Promise.all([
      container.get(BackgroundTasks).close(),
      outbound.close(),
      container.get(WorkerPool).close(),
    ]);
    await storage.close();
  }

  let closing: Promise<void> | undefined;
  function close(): Promise<void> {
    closing ??= closeAll();
    return closing;
  }
  return { container, close };
}

function borrowed(storage: Storage, notes: NoteStore): Storage {
  return {
    notes,
    records: (collection) => storage.records(collection),
    collections: () => storage.collections(),
    ping: () => storage.ping(),
    close: async () => {},
  };
}

/** The site's requests to itself are nobody's visits. */
function withoutInfo(log: Log): Log {
  return { info: () => {}, warn: (...line) => log.warn(...line), error: (...line) => log.error(...line) };
}

function configuredSyndicators({ mastodon, bluesky }: Settings, parts: AccountParts): Syndicator[] {
  const syndicators: Syndicator[] = [];
  if (mastodon) syndicators.push(new Mastodon(parts, mastodon.server, mastodon.token));
  if (bluesky) syndicators.push(new Bluesky(parts, bluesky));
  return syndicators;
}
