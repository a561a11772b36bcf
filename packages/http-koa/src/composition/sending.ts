import { MediaService } from '#core/media';
import { NoteService } from '#core/notes';
import { Dispatcher } from '#core/publishing';
import { JobQueue } from '#core/queue';
import { Avatars, ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { FIT_IMAGE } from '#media';
import {
  Backfeed,
  Copies,
  Crossposter,
  defineOldJobs,
  hubChannel,
  NoteDescriber,
  PhotoLoader,
} from '#syndication';
import { FEED_FORMATS, NoteRenderer } from '#views';
import { WebmentionSender } from '#webmention';
import { WorkerPool } from '#workers';
import { recipe, type Container } from './container.js';
import { FediverseSwitch } from './fediverse.js';
import { BLOBS, CHANNELS, CLOCK, HTTP, SETTINGS, STORAGE, SYNDICATORS } from './tokens.js';

const crossposters = recipe(
  {
    syndicators: SYNDICATORS,
    storage: STORAGE,
    notes: NoteService,
    describer: NoteDescriber,
    backfeed: Backfeed,
    copies: Copies,
    queue: JobQueue,
    urls: SiteUrls,
    clock: CLOCK,
  },
  ({ syndicators, storage, ...parts }) => {
    const channels = syndicators.map((service) => new Crossposter(service, parts));
    defineOldJobs({ ...parts, crossposters: channels, notes: storage.notes });
    return channels;
  },
);

const hubs = recipe(
  { settings: SETTINGS, storage: STORAGE, urls: SiteUrls, queue: JobQueue, http: HTTP },
  ({ settings: { hub }, storage, ...parts }) => {
    const feedFiles = FEED_FORMATS.map(({ file }) => file);
    return hub ? [hubChannel({ ...parts, hub, feedFiles, records: storage.records })] : [];
  },
);

/** The dispatcher, and the channels on which it sends and withdraws posts. */
export function provideSending(container: Container): void {
  container.provideWith(
    Dispatcher,
    {
      always: CHANNELS,
      fediverse: FediverseSwitch,
      storage: STORAGE,
      urls: SiteUrls,
      queue: JobQueue,
      clock: CLOCK,
    },
    ({ always, fediverse, urls, ...parts }) =>
      new Dispatcher({
        ...parts,
        restore: () => urls.past.restores.at(-1)?.mark,
        async channels() {
          const account = await fediverse.current();
          return account ? [...always, account.publisher] : always;
        },
      }),
  );
  container.provideWith(CHANNELS, { sender: WebmentionSender }, ({ sender }) => [
    sender.channel,
    ...container.make(crossposters),
    ...container.make(hubs),
  ]);
  container.provideWith(
    WebmentionSender,
    {
      storage: STORAGE,
      urls: SiteUrls,
      queue: JobQueue,
      http: HTTP,
      workers: WorkerPool,
      renderer: NoteRenderer,
    },
    ({ storage, ...parts }) => new WebmentionSender({ ...parts, records: storage.records }),
  );
  provideCrossposting(container);
}

function provideCrossposting(container: Container): void {
  container.provideWith(
    Copies,
    { storage: STORAGE, urls: SiteUrls },
    ({ storage, urls }) => new Copies(storage.records, storage.notes, urls),
  );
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
  container.provideWith(
    Backfeed,
    {
      syndicators: SYNDICATORS,
      copies: Copies,
      responses: ResponseService,
      avatars: Avatars,
      queue: JobQueue,
      clock: CLOCK,
    },
    (parts) => new Backfeed(parts),
  );
}
