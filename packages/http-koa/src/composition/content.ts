import { FolderSync } from '#adapters-fs/live/folder-sync';
import { MarkdownFolder } from '#adapters-fs/notes/markdown-folder';
import { MediaService } from '#core/media/media-service';
import { MicropubActions } from '#core/micropub/micropub-actions';
import { MicropubMedia } from '#core/micropub/micropub-media';
import { MicropubQueries } from '#core/micropub/micropub-queries';
import { Refusals } from '#core/micropub/refusals';
import { NoteService } from '#core/notes/note-service';
import { ProfileService } from '#core/profile';
import { prepareMedia } from '#media/prepare-media';
import { SiteChanges } from '../cache/site-changes.js';
import { Assets } from '../http/assets.js';
import type { ContentServices, Factories } from '../services.js';
import { Pages } from '../views/pages.js';

export const contentFactories: Factories<ContentServices> = {
  notes: ({ storage, clock, log, settings }) =>
    new NoteService({ store: storage.notes, clock, log, timeZone: settings.timeZone }),
  folderSync: ({ storage, notes, log, settings: { timeZone } }) =>
    storage instanceof MarkdownFolder ? new FolderSync({ folder: storage, notes, timeZone }, log) : undefined,
  changes: (services) => new SiteChanges(services),
  profile: ({ changes, settings }) => new ProfileService(changes.records('site'), settings.author),
  micropubActions: ({ notes, urls }) => new MicropubActions(notes, urls),
  micropubQueries: ({ notes, urls, syndicators }) => new MicropubQueries(notes, urls, syndicators),
  micropubMedia: ({ media, urls, notes }) => new MicropubMedia(media, urls, notes),
  media: ({ blobs, changes, clock }) =>
    new MediaService(blobs, changes.records('media'), prepareMedia, clock),
  refusals: ({ clock }) => new Refusals(clock),
  assets: ({ urls, settings }) => new Assets(urls, settings.dataPath),
  pages: (services) => new Pages(services),
};
