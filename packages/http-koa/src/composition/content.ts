import { join } from 'node:path';
import { SavedSettings, type Settings } from '#config';
import { MediaService } from '#core/media';
import { forwardingStore, NoteService, TagService, type WishMaker } from '#core/notes';
import { ProfileService } from '#core/profile';
import { Dispatcher } from '#core/publishing';
import { ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { BearerAuth } from '#http';
import { prepareMedia, UploadFolder } from '#media';
import { MicropubEndpoint, MicropubErrorLog, MicropubMedia } from '#micropub';
import { Assets, NoteRenderer, RenderingFiles, SiteInfoLoader } from '#views';
import { ReplyContexts } from '#webmention';
import { WorkerPool } from '#workers';
import { Cookies } from '../auth/cookies.js';
import { SessionAuth } from '../auth/session-auth.js';
import { SiteChanges } from '../cache/site-changes.js';
import { PageSender } from '../context/page-sender.js';
import type { Container } from './container.js';
import { BLOBS, CLOCK, FOLDER_SYNC, LOG, SETTINGS, STORAGE, SYNDICATORS, VIEWS } from './tokens.js';

/** Notes and media, the ways to write them, and the pages that show them. */
export function provideContent(container: Container): void {
  container.provideWith(
    NoteService,
    { changes: SiteChanges, renderer: NoteRenderer, settings: SETTINGS, clock: CLOCK, log: LOG },
    ({ changes, renderer, settings, clock, log }) => {
      const counted = changes.notes();
      const store = forwardingStore(counted, {
        save: (note) => renderer.prepareAndSave(note, () => counted.save(note)),
      });
      // Asked for at the first write, since the channels need the note service.
      const makeWish: WishMaker = (change) => container.get(Dispatcher).makeWish(change);
      const notes = new NoteService(withTimeZone({ store, clock, log, makeWish }, settings));
      notes.onChange((change) => changes.noteChanged(change));
      notes.onChange((change) => renderer.onNoteChange(change));
      return notes;
    },
  );
  container.provideWith(
    TagService,
    { notes: NoteService, storage: STORAGE },
    ({ notes, storage }) => new TagService(notes, storage.records('tag-redirects')),
  );
  container.provideWith(
    NoteRenderer,
    { workers: WorkerPool, media: MediaService, urls: SiteUrls, settings: SETTINGS, log: LOG },
    ({ settings, ...parts }) =>
      new NoteRenderer({
        ...parts,
        settings,
        files: new RenderingFiles(settings.dataPath, settings.isStatic),
      }),
  );
  container.provideWith(
    FOLDER_SYNC,
    { storage: STORAGE, notes: NoteService, settings: SETTINGS, log: LOG },
    ({ storage, notes, settings, log }) =>
      storage.liveFolder?.syncWith(withTimeZone({ notes, log }, settings)),
  );
  container.provideWith(
    ProfileService,
    { changes: SiteChanges, settings: SETTINGS },
    ({ changes, settings }) => new ProfileService(changes.records('site'), settings.author),
  );

  container.provideWith(
    MediaService,
    { blobs: BLOBS, changes: SiteChanges, workers: WorkerPool, clock: CLOCK },
    ({ blobs, changes, workers, clock }) =>
      new MediaService(blobs, changes.records('media'), (upload) => prepareMedia(upload, workers), clock),
  );
  container.provideWith(
    UploadFolder,
    { settings: SETTINGS },
    ({ settings }) => new UploadFolder(join(settings.dataPath, 'work', 'uploads'), settings.maxUploadBytes),
  );

  container.provide(MicropubErrorLog, [CLOCK]);
  container.provide(MicropubMedia, [MediaService, SiteUrls, NoteService]);
  container.provideWith(
    MicropubEndpoint,
    {
      notes: NoteService,
      urls: SiteUrls,
      auth: BearerAuth,
      syndicators: SYNDICATORS,
      media: MicropubMedia,
      uploads: UploadFolder,
    },
    ({ notes, urls, auth, syndicators, ...files }) =>
      new MicropubEndpoint(notes, urls, auth, syndicators, files),
  );

  container.provideWith(
    SavedSettings,
    { changes: SiteChanges, settings: SETTINGS },
    ({ changes, settings }) => {
      const saved = new SavedSettings(changes.records('site'), settings);
      changes.onChange((change) => {
        if (!change) saved.forget();
      });
      return saved;
    },
  );
  container.provide(Assets, [SiteUrls, SETTINGS]);
  container.provideWith(
    SiteInfoLoader,
    {
      settings: SETTINGS,
      urls: SiteUrls,
      assets: Assets,
      views: VIEWS,
      notes: NoteService,
      profile: ProfileService,
      media: MediaService,
      replyContexts: ReplyContexts,
      renderer: NoteRenderer,
      changes: SiteChanges,
    },
    ({ changes, ...sources }) => {
      const loader = new SiteInfoLoader(sources);
      changes.onChange((change) => {
        if (!change) loader.forgetFrame();
      });
      return loader;
    },
  );
  container.provide(PageSender, [SiteInfoLoader, Cookies, SessionAuth, ResponseService, SiteUrls]);
  container.provide(SiteChanges, [STORAGE, Assets, CLOCK]);
}

/** Adds the time zone as a getter, since the owner can change it while the site runs. */
function withTimeZone<Options extends object>(
  options: Options,
  settings: Settings,
): Options & { timeZone: string } {
  return {
    ...options,
    get timeZone() {
      return settings.timeZone;
    },
  };
}
