import type { Fediverse } from '#activitypub';
import { SavedSettings, toAccountName } from '#config';
import { invalid, quote, StarPunkError } from '#core/errors';
import { SiteUrls } from '#core/site-urls';
import { FediversePage } from '#views';
import type { Context } from 'koa';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { FediverseSwitch } from '../../composition/fediverse.js';
import { LOG } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { pageOf } from '../../context/request.js';
import { reportError } from '../../context/response.js';
import { defineRoutes } from '../define-routes.js';

const PATH = '/admin/fediverse';
const PAGE_SIZE = 50;

export const fediverseAdminRoutes = defineRoutes(
  {
    fediverseSwitch: FediverseSwitch,
    saved: SavedSettings,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    log: LOG,
  },
  (router, { fediverseSwitch, saved, pages, sessionAuth, urls, log }) => {
    const owner = new OwnerRouter(router, sessionAuth);

    async function show(
      ctx: Context,
      failure: { error?: string; typed?: Record<string, string> } = {},
    ): Promise<void> {
      const overview = await (await fediverseSwitch.get())?.overview();
      const { items: followers, next } = pageOf(overview?.followers ?? [], ctx, PAGE_SIZE);
      await pages.render(ctx, FediversePage, { overview, followers, next, ...failure });
    }

    /** Adds the route for a form. One that fails is shown again, with what was typed. */
    function action(name: string, done: string, act: (form: URLSearchParams) => Promise<void>): void {
      owner.post(PATH + name, async (ctx, form) => {
        try {
          await act(form);
          sessionAuth.redirect(ctx, urls.to(PATH), done);
        } catch (error) {
          await show(ctx, { error: reportError(ctx, error, log).message, typed: Object.fromEntries(form) });
        }
      });
    }

    async function account(): Promise<Fediverse> {
      const fediverse = await fediverseSwitch.get();
      if (!fediverse) throw invalid('The fediverse account is switched off.');
      return fediverse;
    }

    /** Whatever another server answers is no failure of this site. */
    function asRefusal(error: unknown): never {
      throw error instanceof StarPunkError ? invalid(error.message) : error;
    }

    owner.get(PATH, (ctx) => show(ctx));

    action('', 'Saved.', async (form) => {
      const username = form.get('username')?.trim();
      if (!username) throw invalid('Choose a user name.');
      await saved.save({ fediverseUsername: username });
    });
    action('/off', 'Switched off. Your followers are kept.', () => saved.save({ fediverseUsername: '' }));
    action('/keep-name', 'Kept.', async () => (await account()).keepName());
    action('/remove', 'Removed.', async (form) => (await account()).follows.remove(form.get('id') ?? ''));
    action('/block', 'Blocked. You can take that back under People.', async (form) =>
      (await account()).follows.block(form.get('id') ?? ''),
    );
    action('/aliases', 'Saved.', async (form) => {
      await saved.save({ fediverseAliases: form.getAll('aliases') });
      const { changes } = await account();
      await changes.lookUpAliases().catch(asRefusal);
      await changes.check();
    });
    action('/move', 'Your followers are being asked to follow the new account.', async (form) => {
      const typed = form.get('target')?.trim() ?? '';
      const target = toAccountName(typed);
      if (!target) {
        throw invalid(`The new account must be a handle such as @me@example.com, not ${quote(typed)}.`);
      }
      await (await account()).changes.moveTo(target).catch(asRefusal);
    });
    action('/stay', 'The account takes followers again.', async () => (await account()).changes.cancelMove());
  },
);
