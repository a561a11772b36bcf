import { attach, NoteEditor, type EditorState } from '#core/editor';
import { StarPunkError } from '#core/errors';
import { mediaIdsIn, MediaService, type Media } from '#core/media';
import { NoteService, stateOf, type Note } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { UploadFolder } from '#media';
import { EditorPage, NoteRenderer } from '#views';
import type { RouterContext } from '@koa/router';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { CLOCK, LOG, SYNDICATORS } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { reportError } from '../../context/response.js';
import { defineRoutes } from '../define-routes.js';

export const editorRoutes = defineRoutes(
  {
    editor: NoteEditor,
    notes: NoteService,
    media: MediaService,
    uploadFolder: UploadFolder,
    syndicators: SYNDICATORS,
    pages: PageSender,
    renderer: NoteRenderer,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    clock: CLOCK,
    log: LOG,
  },
  (
    router,
    { editor, notes, media, uploadFolder, syndicators, pages, renderer, sessionAuth, urls, clock, log },
  ) => {
    const owner = new OwnerRouter(router, sessionAuth);

    async function show(ctx: RouterContext, state: EditorState, isSignedOut = false): Promise<void> {
      const ids = state.values.attachments.flatMap(({ url }) => mediaIdsIn(url));
      // The editor has to show what was typed even while the storage fails.
      const files = await media.describe(ids).catch(() => new Map<string, Media>());
      await pages.render(ctx, EditorPage, { ...state, files, targets: syndicators, isSignedOut });
    }

    function confirmation(note: Note, form: URLSearchParams): string {
      if (note.status === 'draft') return 'Draft saved.';
      if (stateOf(note, clock()) === 'scheduled') return 'Scheduled.';
      return form.get('was') === 'published' ? 'Saved.' : 'Published.';
    }

    owner.get('/admin/new', (ctx) => show(ctx, editor.open()));

    owner.get('/admin/edit/:id', async (ctx) => {
      const note = await notes.as('owner').get(Number(ctx.params.id));
      if (note.deleted) {
        sessionAuth.redirect(ctx, urls.to('/admin', { show: 'deleted' }), 'Restore the note to edit it.');
      } else {
        await show(ctx, editor.open(note));
      }
    });

    owner.post('/admin/publish/:id', async (ctx) => {
      sessionAuth.redirect(
        ctx,
        urls.note(await notes.update(Number(ctx.params.id), { status: 'published' })),
        'Published.',
      );
    });

    owner.post('/admin/preview', async (ctx, form) => {
      const format = form.get('format') === 'html' ? 'html' : 'markdown';
      const content = form.get('content') ?? '';
      const lineBreaks = form.get('lineBreaks') === 'false' ? false : undefined;
      ctx.body = { html: await renderer.preview({ content, format, lineBreaks }) };
    });

    // Not through the owner's router: whatever goes wrong, the answer is the editor with what was typed.
    router.post(['/admin/new', '/admin/edit/:id'], async (ctx) => {
      const id = ctx.params.id === undefined ? undefined : Number(ctx.params.id);
      const isOwner = await sessionAuth.isOwner(ctx);
      await uploadFolder.during(isOwner, async (uploads) => {
        const form = await sessionAuth.readOwnForm(ctx, uploads.deferringRefusals());
        try {
          if (!isOwner) {
            throw new StarPunkError('unauthorized', 'You are signed out, so this is not saved yet.');
          }
          uploads.throwRefusal();
          await media.add(uploads.files, undefined, (stored) => attach(form, stored, urls));
          const note = await editor.save(id, form);
          sessionAuth.redirect(ctx, urls.note(note), confirmation(note, form));
        } catch (error) {
          const { message } = reportError(ctx, error, log);
          if (isOwner) await show(ctx, await editor.afterFailure(id, form, error, message));
          else await show(ctx, { ...editor.asTyped(id, form), error: message }, true);
        }
      });
    });
  },
);
