import { MINUTE } from '#core/clock';
import { hasCode, StarPunkError } from '#core/errors';
import { ProviderError } from '#indieauth/ask-provider';
import { readProfile } from '#indieauth/read-profile';
import type Router from '@koa/router';
import type { Context } from 'koa';
import { reportError } from '../http/errors.js';
import { queryOf } from '../http/read-body.js';
import { allowFormsToLeave } from '../http/security.js';
import type { Services } from '../services.js';
import { visitOf } from './browser-sessions.js';
import { LinkPage, LoginPage, SignOutPage } from './login-pages.js';
import { OwnerRouter } from './owner-router.js';

const LOGIN = ['/admin/login', '/auth/login'];

export function signInRoutes(router: Router, services: Services): void {
  const { browser, cookies, sessions, password, passkeys, loginLinks, failures, pages, settings, urls } =
    services;
  const owner = new OwnerRouter(router, services);

  async function showLogin(ctx: Context, error?: string): Promise<void> {
    allowFormsToLeave(ctx);
    ctx.set('Cache-Control', 'no-store');
    const [hasPassword, hasPasskeys] = [await password.isSet(), (await passkeys.list()).length > 0];
    await pages.render(ctx, LoginPage, {
      hasPassword,
      hasPasskeys,
      error,
      flash: cookies.take(ctx, 'flash'),
    });
  }

  /** Runs one step of a sign-in, and shows its failure on the sign-in page. */
  function attempt(step: (ctx: Context) => Promise<void>): (ctx: Context) => Promise<void> {
    return (ctx) =>
      step(ctx)
        .catch((cause: unknown) => {
          if (hasCode(cause, 'forbidden')) failures.count(ctx.ip);
          if (!(cause instanceof ProviderError)) throw cause;
          const message = 'Your provider cannot be reached, or is not set up. "starpunk doctor" says more.';
          throw new StarPunkError('temporarily_unavailable', message, { cause });
        })
        .catch((error: unknown) => showLogin(ctx, reportError(ctx, error, services.log).message));
  }

  async function letIn(ctx: Context): Promise<void> {
    browser.redirect(ctx, await browser.signIn(ctx), 'You are signed in.');
    if (new URL(settings.me).href === urls.home) return;
    const { background, profile, http, workers } = services;
    void background.run('Reading the profile', async () =>
      profile.fillIn(await readProfile(http, workers, settings.me)),
    );
  }

  router.get(LOGIN, async (ctx) => {
    const next = queryOf(ctx).get('next') ?? undefined;
    if (await browser.isOwner(ctx)) return ctx.redirect(urls.to(next?.startsWith('/') ? next : '/admin'));
    // In a cookie, so that it also holds for a login link that is opened in another tab.
    cookies.set(ctx, 'next', next && next.length < 2500 ? next : undefined, 30 * MINUTE);
    await showLogin(ctx);
  });

  router.post(
    LOGIN,
    attempt(async (ctx) => {
      const form = await browser.readOwnForm(ctx);
      if (form.has('credential')) return passkeys.verify(form.get('credential')!).then(() => letIn(ctx));
      // Counted before the answer is known: a guess past the limit must fail even if it is right.
      services.attempts.count(ctx.ip);
      if (form.has('password') || settings.provider === 'builtin') {
        if (await password.matches(form.get('password') ?? '')) return letIn(ctx);
        throw new StarPunkError('forbidden', 'That password is wrong.');
      }
      const { url, verifier } = await services.signInClient.start();
      cookies.set(ctx, 'verifier', verifier, 5 * MINUTE);
      browser.redirect(ctx, url);
    }),
  );

  router.get(
    '/auth/callback',
    attempt(async (ctx) => {
      await services.signInClient.finish(queryOf(ctx), cookies.take(ctx, 'verifier'));
      await letIn(ctx);
    }),
  );

  // Opening the link only shows a button, so that a link preview does not use it up.
  router.get(
    '/auth/link',
    attempt(async (ctx) => {
      const token = queryOf(ctx).get('token') ?? '';
      await loginLinks.check(token);
      ctx.set({ 'Cache-Control': 'no-store', 'Referrer-Policy': 'strict-origin' });
      await pages.render(ctx, LinkPage, { token });
    }),
  );

  router.post(
    '/auth/link',
    attempt(async (ctx) => {
      await loginLinks.redeem((await browser.readOwnForm(ctx)).get('token') ?? '');
      await letIn(ctx);
    }),
  );

  router.post('/auth/passkey-options', async (ctx) => {
    ctx.body = await passkeys.signInOptions();
  });

  owner.get('/admin/logout', (ctx) => pages.render(ctx, SignOutPage, {}));

  owner.post('/admin/logout', async (ctx) => {
    await sessions.end(visitOf(ctx)!.session.id);
    cookies.set(ctx, 'session');
    browser.redirect(ctx, urls.to('/admin/login'), 'You are signed out.');
  });
}
