import { RateLimit } from '#core/access';
import { LIMITS } from '#core/limits';
import { MediaService } from '#core/media';
import { NoteService } from '#core/notes';
import { PublishEvents } from '#core/publishing';
import { JobQueue } from '#core/queue';
import { Avatars, ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { FIT_IMAGE, SHRINK_AVATAR } from '#media';
import { Backfeed, Crossposter, HubPinger, NoteDescriber, PhotoLoader } from '#syndication';
import { FEED_FORMATS, NoteRenderer } from '#views';
import { ReplyContexts, WebmentionReceiver, WebmentionSender } from '#webmention';
import { WorkerPool } from '#workers';
import { SiteChanges } from '../cache/site-changes.js';
import type { Container } from './container.js';
import { FediverseSwitch } from './fediverse.js';
import {
  BLOBS,
  CLOCK,
  HTTP,
  LOG,
  PUBLISH_LISTENERS,
  SETTINGS,
  STORAGE,
  SYNDICATORS,
  WEBMENTION_LIMITER,
} from './tokens.js';

/** The queue, and all that the site says to other sites and hears from them. */
export function provideConversations(container: Container): void {
  container.provideWith(
    JobQueue,
    { storage: STORAGE, clock: CLOCK, log: LOG },
    ({ storage, clock, log }) => new JobQueue((collection) => storage.records(collection), clock, log),
  );
  provideSending(container);
  provideCrossposting(container);
  provideReceiving(container);
}

function provideSending(container: Container): void {
  container.provideWith(
    PublishEvents,
    { storage: STORAGE, queue: JobQueue, clock: CLOCK },
    ({ storage, queue, clock }) => new PublishEvents(storage.notes, queue, clock),
  );
  container.provide(WebmentionSender, [SiteUrls, JobQueue, HTTP, WorkerPool, NoteRenderer]);
  container.provideWith(
    PUBLISH_LISTENERS,
    {
      sender: WebmentionSender,
      crossposter: Crossposter,
      fediverse: FediverseSwitch,
      settings: SETTINGS,
      urls: SiteUrls,
      queue: JobQueue,
      http: HTTP,
    },
    ({ sender, crossposter, fediverse, settings, urls, queue, http }) => {
      if (!settings.hub) return [sender, crossposter, fediverse];
      const feedFiles = FEED_FORMATS.map(({ file }) => file);
      return [sender, crossposter, fediverse, new HubPinger(settings.hub, feedFiles, urls, queue, http)];
    },
  );
}

function provideCrossposting(container: Container): void {
  container.provideWith(
    PhotoLoader,
    { blobs: BLOBS, workers: WorkerPool },
    ({ blobs, workers }) => new PhotoLoader(blobs, (...input) => workers.run(FIT_IMAGE, ...input)),
  );
  container.provideWith(
    NoteDescriber,
    {
      settings: SETTINGS,
      notes: NoteService,
      renderer: NoteRenderer,
      media: MediaService,
      photos: PhotoLoader,
      urls: SiteUrls,
    },
    ({ settings, ...parts }) => new NoteDescriber({ ...parts, language: () => settings.language }),
  );
  const shared = { storage: STORAGE, syndicators: SYNDICATORS, queue: JobQueue, clock: CLOCK };
  container.provideWith(
    Backfeed,
    { ...shared, responses: ResponseService, avatars: Avatars },
    ({ storage, ...parts }) => new Backfeed({ ...parts, copies: storage.records('crossposts') }),
  );
  container.provideWith(
    Crossposter,
    { ...shared, notes: NoteService, describer: NoteDescriber, backfeed: Backfeed, urls: SiteUrls },
    ({ storage, ...parts }) => new Crossposter({ ...parts, copies: storage.records('crossposts') }),
  );
}

function provideReceiving(container: Container): void {
  container.provideWith(
    WEBMENTION_LIMITER,
    { clock: CLOCK },
    ({ clock }) => new RateLimit(LIMITS.mentionsPerMinute, 'Webmentions', clock),
  );
  container.provideWith(
    ResponseService,
    { changes: SiteChanges, storage: STORAGE, blobs: BLOBS, settings: SETTINGS },
    ({ changes, storage, blobs, settings }) =>
      new ResponseService(
        (collection) => changes.records(collection),
        (collection) => storage.records(collection),
        blobs,
        settings.moderation,
      ),
  );
  container.provideWith(
    Avatars,
    { http: HTTP, blobs: BLOBS, workers: WorkerPool },
    ({ http, blobs, workers }) => new Avatars(http, blobs, (bytes) => workers.run(SHRINK_AVATAR, bytes)),
  );
  container.provideWith(
    WebmentionReceiver,
    {
      notes: NoteService,
      responses: ResponseService,
      avatars: Avatars,
      queue: JobQueue,
      http: HTTP,
      workers: WorkerPool,
      urls: SiteUrls,
      clock: CLOCK,
    },
    (parts) => new WebmentionReceiver(parts),
  );
  container.provideWith(
    ReplyContexts,
    { changes: SiteChanges, queue: JobQueue, http: HTTP, workers: WorkerPool },
    ({ changes, queue, http, workers }) =>
      new ReplyContexts(changes.records('citations'), queue, http, workers),
  );
}
