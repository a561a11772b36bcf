import { LoginLinks, Password, SessionService } from '#core/access';
import { MINUTE } from '#core/clock';
import { hasCode, StarPunkError } from '#core/errors';
import { ProfileService } from '#core/profile';
import { SiteUrls } from '#core/site-urls';
import { ProviderError, readProfile, SIGN_IN_LIFETIME_MS, SignInFlow } from '#indieauth';
import { Passkeys } from '#passkeys';
import { LinkPage, LoginPage, SignOutPage } from '#views';
import { WorkerPool } from '#workers';
import type { Context } from 'koa';
import { Cookies } from '../auth/cookies.js';
import { FirstRun } from '../auth/first-run.js';
import { OwnerRouter } from '../auth/owner-router.js';
import { SessionAuth, sessionOf } from '../auth/session-auth.js';
import { BackgroundTasks } from '../composition/background-tasks.js';
import { AUTH_FAILURE_LIMITER, HTTP, LOG, SETTINGS, SIGN_IN_LIMITER } from '../composition/tokens.js';
import { PageSender } from '../context/page-sender.js';
import { queryOf } from '../context/request.js';
import { reportError } from '../context/response.js';
import { allowFormsToLeave } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

const LOGIN = ['/admin/login', '/auth/login'];

export const signInRoutes = defineRoutes(
  {
    sessionAuth: SessionAuth,
    cookies: Cookies,
    firstRun: FirstRun,
    sessions: SessionService,
    password: Password,
    passkeys: Passkeys,
    loginLinks: LoginLinks,
    signInFlow: SignInFlow,
    signInLimiter: SIGN_IN_LIMITER,
    authFailureLimiter: AUTH_FAILURE_LIMITER,
    profile: ProfileService,
    pages: PageSender,
    tasks: BackgroundTasks,
    http: HTTP,
    workers: WorkerPool,
    settings: SETTINGS,
    urls: SiteUrls,
    log: LOG,
  },
  (router, parts) => {
    const { sessionAuth, cookies, sessions, password, passkeys, loginLinks, signInFlow, signInLimiter } =
      parts;
    const { authFailureLimiter, profile, pages, tasks, http, workers, settings, urls, log } = parts;
    const owner = new OwnerRouter(router, sessionAuth);

    async function showLogin(ctx: Context, error?: string): Promise<void> {
      allowFormsToLeave(ctx);
      ctx.set('Cache-Control', 'no-store');
      const hasPassword = await password.isSet();
      const hasPasskeys = (await passkeys.list()).length > 0;
      await pages.render(ctx, LoginPage, {
        hasPassword,
        hasPasskeys,
        error,
        flash: cookies.take(ctx, 'flash'),
      });
    }

    /** Runs one step of a sign-in, and shows its failure on the sign-in page. */
    function signInStep(step: (ctx: Context) => Promise<void>): (ctx: Context) => Promise<void> {
      return (ctx) =>
        step(ctx)
          .catch((cause: unknown) => {
            if (hasCode(cause, 'forbidden')) authFailureLimiter.count(ctx.ip);
            if (!(cause instanceof ProviderError)) throw cause;
            const message = 'Your provider cannot be reached, or is not set up. "starpunk doctor" says more.';
            throw new StarPunkError('temporarily_unavailable', message, { cause });
          })
          .catch((error: unknown) => showLogin(ctx, reportError(ctx, error, log).message));
    }

    async function completeSignIn(ctx: Context): Promise<void> {
      const home = (await parts.firstRun.isDue()) ? '/admin/welcome' : '/admin';
      sessionAuth.redirect(ctx, await sessionAuth.signIn(ctx, home), 'You are signed in.');
      if (new URL(settings.me).href === urls.home) return;
      tasks.start('Reading the profile', async () =>
        profile.fillIn(await readProfile(http, workers, settings.me)),
      );
    }

    router.get(LOGIN, async (ctx) => {
      const next = queryOf(ctx).get('next') ?? undefined;
      if (await sessionAuth.isOwner(ctx)) {
        return ctx.redirect(urls.to(next?.startsWith('/') ? next : '/admin'));
      }
      // In a cookie, so that it also holds for a login link that is opened in another tab.
      cookies.set(ctx, 'next', next && next.length < 2500 ? next : undefined, 30 * MINUTE);
      await showLogin(ctx);
    });

    router.post(
      LOGIN,
      signInStep(async (ctx) => {
        const form = await sessionAuth.readOwnForm(ctx);
        const credential = form.get('credential');
        if (credential !== null) {
          await passkeys.verify(credential);
          return completeSignIn(ctx);
        }
        // Counted before the answer is known: a guess past the limit must fail even if it is right.
        signInLimiter.count(ctx.ip);
        if (form.has('password') || settings.provider === 'builtin') {
          if (await password.matches(form.get('password') ?? '')) return completeSignIn(ctx);
          throw new StarPunkError('forbidden', 'That password is wrong.');
        }
        const { url, verifier } = await signInFlow.start();
        cookies.set(ctx, 'verifier', verifier, SIGN_IN_LIFETIME_MS);
        sessionAuth.redirect(ctx, url);
      }),
    );

    router.get(
      '/auth/callback',
      signInStep(async (ctx) => {
        await signInFlow.finish(queryOf(ctx), cookies.take(ctx, 'verifier'));
        await completeSignIn(ctx);
      }),
    );

    // Opening the link only shows a button, so that a link preview does not use it up.
    router.get(
      '/auth/link',
      signInStep(async (ctx) => {
        const token = queryOf(ctx).get('token') ?? '';
        await loginLinks.check(token);
        ctx.set({ 'Cache-Control': 'no-store', 'Referrer-Policy': 'strict-origin' });
        await pages.render(ctx, LinkPage, { token });
      }),
    );

    router.post(
      '/auth/link',
      signInStep(async (ctx) => {
        await loginLinks.redeem((await sessionAuth.readOwnForm(ctx)).get('token') ?? '');
        await completeSignIn(ctx);
      }),
    );

    router.post('/auth/passkey-options', async (ctx) => {
      ctx.body = await passkeys.signInOptions();
    });

    owner.get('/admin/logout', (ctx) => pages.render(ctx, SignOutPage, {}));

    owner.post('/admin/logout', async (ctx) => {
      await sessions.end(sessionOf(ctx).id);
      cookies.set(ctx, 'session');
      sessionAuth.redirect(ctx, urls.to('/admin/login'), 'You are signed out.');
    });
  },
);
