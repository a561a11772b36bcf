import { Autosaves, DraftSlugs, FormLog, NoteEditor, SecretLinks } from '#core/editor';
import { MediaService } from '#core/media';
import { NoteService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { NoteRenderer, SiteInfoLoader } from '#views';
import { CitedPages } from '#webmention';
import { WorkerPool } from '#workers';
import { EditorSender } from '../context/editor-sender.js';
import { PageSender } from '../context/page-sender.js';
import type { Container } from './container.js';
import { CLOCK, HTTP, LOG, SETTINGS, STORAGE, SYNDICATORS } from './tokens.js';

/** The browser's editor. */
export function provideEditor(container: Container): void {
  container.provideWith(
    FormLog,
    { storage: STORAGE, clock: CLOCK },
    ({ storage, clock }) => new FormLog(storage.records('editor-forms'), clock),
  );
  container.provideWith(Autosaves, { storage: STORAGE, notes: NoteService }, ({ storage, notes }) => {
    const autosaves = new Autosaves(storage.records('autosaves'));
    notes.onChange((change) => autosaves.onNoteChange(change));
    return autosaves;
  });
  container.provideWith(
    SecretLinks,
    { storage: STORAGE, notes: NoteService, urls: SiteUrls, clock: CLOCK },
    ({ storage, notes, urls, clock }) => {
      const links = new SecretLinks(storage.records('secret-links'), storage.notes, urls, clock);
      notes.onChange((change) => links.onNoteChange(change));
      return links;
    },
  );
  container.provideWith(
    NoteEditor,
    {
      notes: NoteService,
      storage: STORAGE,
      forms: FormLog,
      autosaves: Autosaves,
      urls: SiteUrls,
      settings: SETTINGS,
      syndicators: SYNDICATORS,
      clock: CLOCK,
      log: LOG,
    },
    ({ storage, settings, syndicators, ...parts }) =>
      new NoteEditor({
        ...parts,
        store: storage.notes,
        slugs: new DraftSlugs(storage.notes, parts.clock),
        offersSyndication: syndicators.length > 0,
        get timeZone(): string {
          return settings.timeZone;
        },
      }),
  );
  container.provide(CitedPages, [HTTP, WorkerPool]);
  container.provideWith(
    EditorSender,
    {
      editor: NoteEditor,
      notes: NoteService,
      media: MediaService,
      secretLinks: SecretLinks,
      citedPages: CitedPages,
      syndicators: SYNDICATORS,
      renderer: NoteRenderer,
      siteInfo: SiteInfoLoader,
      pages: PageSender,
      clock: CLOCK,
    },
    (parts) => new EditorSender(parts),
  );
}
