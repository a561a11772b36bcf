import {
  attach,
  formIdOf,
  moveAttachment,
  newFormId,
  NoteEditor,
  SecretLinks,
  type Saved,
} from '#core/editor';
import { StarPunkError } from '#core/errors';
import { MediaService } from '#core/media';
import { NoteService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { UploadFolder } from '#media';
import { confirmationOf } from '#views';
import type { RouterContext } from '@koa/router';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { CLOCK, LOG } from '../../composition/tokens.js';
import { EditorSender } from '../../context/editor-sender.js';
import { queryOf } from '../../context/request.js';
import { reportError } from '../../context/response.js';
import { defineRoutes } from '../define-routes.js';

/** The editor's page and its form. None of this needs JavaScript. */
export const editorRoutes = defineRoutes(
  {
    editor: NoteEditor,
    sender: EditorSender,
    secretLinks: SecretLinks,
    notes: NoteService,
    media: MediaService,
    uploadFolder: UploadFolder,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    clock: CLOCK,
    log: LOG,
  },
  (router, parts) => {
    const { editor, sender, secretLinks, notes, media, uploadFolder, sessionAuth, urls, clock, log } = parts;
    const owner = new OwnerRouter(router, sessionAuth);
    const editorOf = (id: number): string => urls.to(`/admin/edit/${id}`);

    function confirm(ctx: RouterContext, saved: Saved, form: URLSearchParams): void {
      const staysInEditor = saved.after.status === 'draft' && formIdOf(form);
      const message = confirmationOf(saved, form, clock());
      sessionAuth.redirect(ctx, staysInEditor ? editorOf(saved.after.id) : urls.note(saved.after), message);
    }

    /** Makes or revokes the secret link. A draft is saved first, so that the link shows what the editor does. */
    async function share(ctx: RouterContext, id: number | undefined, form: URLSearchParams): Promise<void> {
      const isWanted = form.get('do') === 'share';
      const note = await editor.noteOf(id, formIdOf(form));
      // Before the save, which may fail.
      if (note && !isWanted) await secretLinks.revoke(note.id);
      if (note?.status === 'published') {
        if (isWanted) await secretLinks.create(note);
        return sender.render(ctx, editor.asTyped(id, form, note), 'share');
      }
      form.set('status', 'draft');
      const { after } = await editor.save(id, form);
      if (!isWanted) return sessionAuth.redirect(ctx, editorOf(after.id), 'The secret link no longer works.');
      await secretLinks.create(after);
      sessionAuth.redirect(ctx, `${editorOf(after.id)}#secret-link`, 'Draft saved.');
    }

    /** Does what the pressed button asks for. Only those that name no task in `do` can publish. */
    async function submit(ctx: RouterContext, id: number | undefined, form: URLSearchParams): Promise<void> {
      const [task, url = ''] = form.get('do')?.split(' ') ?? [];
      if (task === undefined) return confirm(ctx, await editor.save(id, form), form);
      if (task === 'share' || task === 'unshare') return share(ctx, id, form);
      const state = editor.asTyped(id, form, await editor.noteOf(id, formIdOf(form)));
      if (task === 'up' || task === 'down') {
        state.values.attachments = moveAttachment(state.values.attachments, url, task === 'up' ? -1 : 1);
      }
      await sender.render(ctx, state, task);
    }

    owner.get('/admin/new', async (ctx) => {
      const query = queryOf(ctx);
      const formId = formIdOf(query, 'form');
      // With the form's id in its address, Back leads to the same form, and from there to the post that it made.
      if (!formId && isNavigation(ctx)) {
        query.set('form', newFormId());
        return ctx.redirect(`${urls.to('/admin/new')}?${query.toString()}`);
      }
      const note = await editor.noteOf(undefined, formId);
      if (note) ctx.redirect(editorOf(note.id));
      else await sender.render(ctx, editor.openNew(query));
    });

    owner.get('/admin/edit/:id', async (ctx) => {
      const note = await notes.as('owner').get(Number(ctx.params.id));
      if (note.deleted) {
        sessionAuth.redirect(ctx, urls.to('/admin', { show: 'deleted' }), 'Restore the post to edit it.');
      } else {
        await sender.render(ctx, await editor.open(note));
      }
    });

    owner.post('/admin/publish/:id', async (ctx, form) => {
      const note = await notes.as('owner').get(Number(ctx.params.id));
      if (note.status === 'draft' && Number(form.get('version') ?? note.version) !== note.version) {
        return sessionAuth.redirect(
          ctx,
          urls.note(note),
          'Not published: the draft has changed since you opened it. This is how it is now.',
        );
      }
      confirm(ctx, await editor.publish(note), form);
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
          await submit(ctx, id, form);
        } catch (error) {
          const { message } = reportError(ctx, error, log);
          if (isOwner) await sender.render(ctx, await editor.afterFailure(id, form, error, message));
          else await sender.render(ctx, { ...editor.asTyped(id, form), error: message });
        }
      });
    });
  },
);

/** Whether a browser is opening the page, which makes an entry in its history. A program gets the page at once. */
function isNavigation(ctx: RouterContext): boolean {
  return ctx.get('Sec-Fetch-Mode') === 'navigate' || ctx.get('Upgrade-Insecure-Requests') === '1';
}
