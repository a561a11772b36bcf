import { hasCode, StarPunkError } from '#core/errors';
import { attachmentsOf } from '#core/notes/attachments';
import type { Note } from '#core/notes/note';
import type { NoteInput } from '#core/notes/note-input';
import { checkVersion } from '#core/notes/note-service';
import { tagsOf } from '#core/notes/tags';
import { formatTime } from '#core/notes/time';
import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import { OwnerRouter } from '../auth/owner-router.js';
import { reportError } from '../http/errors.js';
import { Uploads } from '../http/uploads.js';
import type { Services } from '../services.js';
import { pageHtml } from '../views/entry/entry.js';
import { attach, readAttachments, withAttachments } from './attachment-form.js';
import { EditorPage, type Basis, type EditorProps, type EditorValues } from './editor-page.js';
import { changesOf, fingerprintsOf, mergeUntouched, readNoteForm, toForm } from './note-form.js';
import { stateOf } from './note-state.js';

export function editorRoutes(router: Router, services: Services): void {
  const { notes, media, syndicators, pages, browser, urls, settings, clock, log } = services;
  const owner = new OwnerRouter(router, services);

  function valuesOf(note?: Note): EditorValues {
    return {
      ...toForm(note, settings.timeZone),
      attachments: note ? attachmentsOf(note, urls.home) : [],
      syndicateTo: note?.syndicateTo ?? [],
      status: note?.status,
    };
  }

  function basisOf(note: Note): Basis {
    const { version, format, status } = note;
    return { version: String(version), format, was: status, shown: fingerprintsOf(valuesOf(note)) };
  }

  function show(ctx: RouterContext, props: Omit<EditorProps, 'targets'>): Promise<void> {
    return pages.render(ctx, EditorPage, { ...props, targets: syndicators });
  }

  owner.get('/admin/new', (ctx) => show(ctx, { values: valuesOf(), basis: {} }));

  owner.get('/admin/edit/:id', async (ctx) => {
    const note = await notes.as('owner').get(Number(ctx.params.id));
    if (note.deleted)
      return browser.redirect(ctx, urls.to('/admin', { show: 'deleted' }), 'Restore the note to edit it.');
    await show(ctx, { id: note.id, values: valuesOf(note), basis: basisOf(note) });
  });

  owner.post('/admin/preview', async (ctx, form) => {
    const format = form.get('format') === 'html' ? 'html' : 'markdown';
    ctx.body = {
      html: pageHtml(
        await pages.site([]),
        { content: form.get('content') ?? '', format },
        urls.note({ slug: 'preview' }),
      ),
    };
  });

  // Not through the owner's router: whatever goes wrong, the answer is the editor with what was typed.
  router.post(['/admin/new', '/admin/edit/:id'], async (ctx) => {
    const isOwner = await browser.isOwner(ctx);
    await Uploads.during(settings, isOwner, async (uploads) => {
      const form = await browser.readOwnForm(ctx, uploads.deferringRefusals());
      try {
        if (!isOwner)
          throw new StarPunkError('unauthorized', 'You are signed out, so this is not saved yet.');
        uploads.throwRefusal();
        await media.add(uploads.files, undefined, (stored) => attach(form, stored, urls));
        const note = await save(ctx.params.id, form);
        browser.redirect(ctx, urls.note(note), confirmation(note, form));
      } catch (error) {
        await show(ctx, await unsaved(ctx, form, error, isOwner));
      }
    });
  });

  async function save(id: string | undefined, form: URLSearchParams): Promise<Note> {
    const inputFor = (note?: Note): NoteInput => {
      const old = note ?? { properties: {} };
      const now = formatTime(clock(), settings.timeZone);
      return {
        ...changesOf(
          form,
          valuesOf(note),
          now,
          tagsOf(old).map(({ name }) => name),
        ),
        syndicateTo: syndicators.length > 0 ? form.getAll('syndicate-to') : undefined,
        properties: form.has('has-attachments')
          ? withAttachments(old, readAttachments(form), urls.home)
          : undefined,
      };
    };
    if (id === undefined) return notes.create(inputFor());
    if (form.has('restore')) await notes.restore(Number(id));
    return notes.update(Number(id), (note) => {
      // A change that the editor does not show, such as a cross-post's address, is no conflict.
      const { syndicateTo, ...shown } = valuesOf(note);
      const isAsShown = fingerprintsOf(shown)
        .split(' ')
        .every((print) => form.get('shown')?.includes(print));
      if (!isAsShown && !form.has('restore')) checkVersion(note, Number(form.get('version')) || undefined);
      return inputFor(note);
    });
  }

  function confirmation(note: Note, form: URLSearchParams): string {
    if (note.status === 'draft') return 'Draft saved.';
    if (stateOf(note, clock()) === 'scheduled') return 'Scheduled.';
    return form.get('was') === 'published' ? 'Saved.' : 'Published.';
  }

  async function unsaved(
    ctx: RouterContext,
    form: URLSearchParams,
    error: unknown,
    isOwner: boolean,
  ): Promise<Omit<EditorProps, 'targets'>> {
    const id = Number(ctx.params.id) || undefined;
    const note =
      isOwner && id
        ? await notes
            .as('owner')
            .get(id)
            .catch(() => undefined)
        : undefined;
    const { version, format, was, shown, status } = Object.fromEntries(form);
    const values = {
      ...readNoteForm(form, valuesOf(note)),
      attachments: readAttachments(form),
      syndicateTo: form.getAll('syndicate-to'),
      status,
    };
    const { message } = reportError(ctx, error, log);
    if (hasCode(error, 'not_found'))
      return { values, basis: {}, error: 'This note has been purged. Saving again makes a new one.' };
    if (!note || !(note.deleted || hasCode(error, 'conflict'))) {
      return { id, values, basis: { version, format, was, shown }, error: message, isSignedOut: !isOwner };
    }
    const theirs = valuesOf(note);
    const merged = { id, values: mergeUntouched<EditorValues>(values, theirs, shown ?? ''), theirs };
    if (!note.deleted) return { ...merged, basis: basisOf(note), error: message };
    return {
      ...merged,
      basis: { ...basisOf(note), restore: 'yes' },
      error: 'This note was deleted in the meantime. Saving again restores it.',
    };
  }
}
