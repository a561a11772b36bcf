import { hasCode, StarPunkError } from '#core/errors';
import type { Note } from '#core/notes/note';
import { renderContent } from '#core/rendering/render-content';
import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import { OwnerRouter } from '../auth/owner-router.js';
import { reportError } from '../http/errors.js';
import type { Services } from '../services.js';
import { EditorPage, type EditorProps } from './editor-page.js';
import { changesOf, readNoteForm, toForm } from './note-form.js';
import { stateOf } from './note-state.js';

export function editorRoutes(router: Router, services: Services): void {
  const { notes, pages, browser, urls, settings, clock, log } = services;
  const owner = new OwnerRouter(router, services);
  const formOf = (note?: Note): EditorProps['values'] => toForm(note, settings.timeZone);

  owner.get('/admin/new', (ctx) => pages.render(ctx, EditorPage, { action: ctx.path, values: formOf() }));

  owner.get('/admin/edit/:id', async (ctx) => {
    const note = await notes.as('owner').get(Number(ctx.params.id));
    if (note.deleted)
      return browser.redirect(ctx, urls.to('/admin', { show: 'deleted' }), 'Restore the note to edit it.');
    await pages.render(ctx, EditorPage, {
      action: ctx.path,
      values: formOf(note),
      note,
      version: String(note.version),
    });
  });

  owner.post('/admin/preview', (ctx, form) => {
    const format = form.get('format') === 'html' ? 'html' : 'markdown';
    ctx.body = {
      html: renderContent({ content: form.get('content') ?? '', format }, urls.note({ slug: 'preview' })),
    };
  });

  // Not through the owner's router: whatever goes wrong, the answer is the editor with what was typed.
  router.post(['/admin/new', '/admin/edit/:id'], async (ctx) => {
    const isOwner = await browser.isOwner(ctx);
    const form = await browser.readOwnForm(ctx);
    try {
      if (!isOwner) throw new StarPunkError('unauthorized', 'You are signed out, so this is not saved yet.');
      const note = await save(ctx, form);
      const message = {
        draft: 'Draft saved.',
        scheduled: 'Scheduled.',
        published: ctx.params.id ? 'Saved.' : 'Published.',
        deleted: '',
      };
      browser.redirect(ctx, urls.note(note), message[stateOf(note, clock())]);
    } catch (error) {
      await pages.render(ctx, EditorPage, await unsaved(ctx, form, error, isOwner));
    }
  });

  function save({ params: { id } }: RouterContext, form: URLSearchParams): Promise<Note> {
    if (!id) return notes.create(changesOf(form, formOf()));
    const ifVersion = Number(form.get('version')) || undefined;
    return notes.update(Number(id), (note) => changesOf(form, formOf(note)), { ifVersion });
  }

  async function unsaved(
    ctx: RouterContext,
    form: URLSearchParams,
    error: unknown,
    isOwner: boolean,
  ): Promise<EditorProps> {
    const note = isOwner
      ? await notes
          .as('owner')
          .get(Number(ctx.params.id))
          .catch(() => undefined)
      : undefined;
    const isGone = hasCode(error, 'not_found');
    const theirs = hasCode(error, 'conflict') ? note : undefined;
    const { message } = reportError(ctx, error, log);
    return {
      action: isGone ? '/admin/new' : ctx.path,
      values: readNoteForm(form, formOf(note)),
      note,
      version: theirs ? String(theirs.version) : (form.get('version') ?? undefined),
      status: form.get('status') ?? undefined,
      error: isGone ? 'This note has been purged. Saving again makes a new one.' : message,
      theirs: theirs && formOf(theirs),
      isSignedOut: !isOwner,
    };
  }
}
