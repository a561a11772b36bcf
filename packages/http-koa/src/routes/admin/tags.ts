import { hasCode, messageOf } from '#core/errors';
import { findTag, tagKey, TagService, type TagRename } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { MergeTagsPage, RenameTagPage, TagAdminPage } from '#views';
import type { Context } from 'koa';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { PageSender } from '../../context/page-sender.js';
import { queryOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

export const tagAdminRoutes = defineRoutes(
  { tags: TagService, pages: PageSender, sessionAuth: SessionAuth, urls: SiteUrls },
  (router, { tags, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);

    const planOf = (form: URLSearchParams): Promise<TagRename> =>
      tags.plan(form.get('tag') ?? '', form.get('name') ?? '');

    /** Whether the same form has been sent before, as by a double tap. */
    async function isDone(form: URLSearchParams): Promise<boolean> {
      const keys = (await tags.list()).map(({ key }) => key);
      const exists = (field: string): boolean => keys.includes(tagKey(form.get(field) ?? ''));
      return !exists('tag') && exists('name');
    }

    async function sendForm(ctx: Context, fields: URLSearchParams, error?: string): Promise<void> {
      const all = await tags.list();
      const tag = findTag(all, fields.get('tag') ?? '');
      await pages.render(ctx, RenameTagPage, {
        tag,
        tags: all,
        typed: fields.get('name') ?? undefined,
        error,
      });
    }

    async function carryOut(ctx: Context, plan: TagRename): Promise<void> {
      await tags.rename(plan);
      const done = `${plan.isMerge ? 'Merged into' : 'Renamed to'} “${plan.to.name}”.`;
      sessionAuth.redirect(ctx, urls.to('/admin/tags'), done);
    }

    owner.get('/admin/tags', async (ctx) => pages.render(ctx, TagAdminPage, { tags: await tags.list() }));

    owner.get('/admin/tags/rename', (ctx) => sendForm(ctx, queryOf(ctx)));

    owner.post('/admin/tags/rename', async (ctx, form) => {
      if (await isDone(form)) return sessionAuth.redirect(ctx, urls.to('/admin/tags'));
      try {
        const plan = await planOf(form);
        // A merge cannot be undone, so it is asked about first.
        await (plan.isMerge ? pages.render(ctx, MergeTagsPage, plan) : carryOut(ctx, plan));
      } catch (error) {
        if (!hasCode(error, 'invalid_request')) throw error;
        ctx.status = 400;
        await sendForm(ctx, form, messageOf(error));
      }
    });

    owner.post('/admin/tags/merge', async (ctx, form) => {
      if (await isDone(form)) sessionAuth.redirect(ctx, urls.to('/admin/tags'));
      else await carryOut(ctx, await planOf(form));
    });
  },
);
