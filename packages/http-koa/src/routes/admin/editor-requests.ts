import { countWords, formIdOf, FormLog, NoteEditor } from '#core/editor';
import { StarPunkError } from '#core/errors';
import { SiteUrls } from '#core/site-urls';
import { citationHtml } from '#views';
import type { RouterContext } from '@koa/router';
import { SessionAuth } from '../../auth/session-auth.js';
import { EditorSender } from '../../context/editor-sender.js';
import { queryOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

/** What the editor's scripts ask for in the background. The answers are JSON. */
export const editorRequestRoutes = defineRoutes(
  { editor: NoteEditor, sender: EditorSender, forms: FormLog, sessionAuth: SessionAuth, urls: SiteUrls },
  (router, { editor, sender, forms, sessionAuth, urls }) => {
    /** A script gets an error where a page would get the way to the sign-in. */
    async function requireOwner(ctx: RouterContext): Promise<void> {
      if (!(await sessionAuth.isOwner(ctx))) throw new StarPunkError('unauthorized', 'You are signed out.');
    }

    function post(
      path: string,
      answer: (form: URLSearchParams, ctx: RouterContext) => Promise<object>,
    ): void {
      router.post(path, async (ctx) => {
        sessionAuth.refuseCrossSite(ctx);
        await requireOwner(ctx);
        ctx.body = await answer(await sessionAuth.readOwnForm(ctx), ctx);
      });
    }

    post('/admin/autosave{/:id}', async (form, ctx) => {
      const note = await editor.autosave(ctx.params.id ? Number(ctx.params.id) : undefined, form);
      const { version, shown, was } = (await editor.open(note)).basis;
      return { action: urls.to(`/admin/edit/${note.id}`), basis: { version, shown, was } };
    });

    post('/admin/preview', async (form) => {
      const state = editor.asTyped(undefined, form);
      return { html: await sender.preview(state), words: countWords(state.values.content) };
    });

    post('/admin/citation/preview', async (form) => ({
      html: citationHtml(await sender.citation(form.get('target') ?? '')),
    }));

    // Tells a browser that has kept a copy of a form's text whether that text has arrived, and in which post.
    router.get('/admin/autosave', async (ctx) => {
      await requireOwner(ctx);
      const formId = formIdOf(queryOf(ctx), 'form');
      const note = await editor.noteOf(undefined, formId);
      ctx.body = {
        sequence: formId ? await forms.savedSequenceOf(formId) : 0,
        action: note && urls.to(`/admin/edit/${note.id}`),
      };
    });
  },
);
