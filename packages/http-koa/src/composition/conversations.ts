import { RateLimit } from '#core/access';
import { LIMITS } from '#core/limits';
import { NoteService } from '#core/notes';
import { ProfileService } from '#core/profile';
import { JobQueue } from '#core/queue';
import { Avatars, ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { SHRINK_AVATAR } from '#media';
import { Copies } from '#syndication';
import { NoteRenderer } from '#views';
import { OwnPosts, ReplyContexts, WebmentionReceiver } from '#webmention';
import { WorkerPool } from '#workers';
import { SiteChanges } from '../cache/site-changes.js';
import type { Container } from './container.js';
import { BLOBS, CLOCK, HTTP, LOG, SETTINGS, STORAGE, WEBMENTION_LIMITER } from './tokens.js';

/** The queue, and all that the site hears from other sites. */
export function provideConversations(container: Container): void {
  container.provideWith(
    JobQueue,
    { storage: STORAGE, clock: CLOCK, log: LOG },
    ({ storage, clock, log }) => new JobQueue((collection) => storage.records(collection), clock, log),
  );
  provideReceiving(container);
}

function provideReceiving(container: Container): void {
  container.provideWith(
    WEBMENTION_LIMITER,
    { clock: CLOCK },
    ({ clock }) => new RateLimit(LIMITS.mentionsPerMinute, 'Webmentions', clock),
  );
  container.provideWith(
    OwnPosts,
    {
      notes: NoteService,
      urls: SiteUrls,
      profile: ProfileService,
      renderer: NoteRenderer,
      copies: Copies,
      clock: CLOCK,
    },
    ({ renderer, copies, ...parts }) =>
      new OwnPosts({
        ...parts,
        htmlOf: async (note) => (await renderer.render(note)).feed,
        copyUrls: () => copies.addresses(),
      }),
  );
  container.provideWith(
    ResponseService,
    { changes: SiteChanges, storage: STORAGE, blobs: BLOBS, settings: SETTINGS, ownPosts: OwnPosts },
    ({ changes, storage, blobs, settings, ownPosts }) =>
      new ResponseService(
        (collection) => changes.records(collection),
        (collection) => storage.records(collection),
        blobs,
        settings.moderation,
        ownPosts,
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
    { changes: SiteChanges, ownPosts: OwnPosts, queue: JobQueue, http: HTTP, workers: WorkerPool },
    ({ changes, ownPosts, queue, http, workers }) =>
      new ReplyContexts(changes.records('citations'), ownPosts, queue, http, workers),
  );
}
