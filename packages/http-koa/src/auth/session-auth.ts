import type { Settings } from '#config';
import type { Session, SessionService, SiteSecret } from '#core/access';
import { MINUTE } from '#core/clock';
import { isSameSecret } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import type { Log } from '#core/log';
import type { SiteUrls } from '#core/site-urls';
import type { Uploads } from '#media';
import type { Context } from 'koa';
import { readForm } from '../context/request.js';
import type { Cookies } from './cookies.js';

/** What views get to know when the owner is signed in. */
interface Visit {
  session: Session;
  formToken: string;
}

export function visitOf(ctx: Context): Visit | undefined {
  return (ctx.state as { visit?: Visit }).visit;
}

/** The owner's session, in a route that only the owner can reach. */
export function sessionOf(ctx: Context): Session {
  const visit = visitOf(ctx);
  if (!visit) throw new StarPunkError('unauthorized', 'You are signed out.');
  return visit.session;
}

/** Knows the owner's browser by its session cookie, and refuses requests that another site may have caused. */
export class SessionAuth {
  constructor(
    private readonly sessions: SessionService,
    private readonly secret: SiteSecret,
    private readonly cookies: Cookies,
    private readonly urls: SiteUrls,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** Whether the owner is asking. If so, the response is theirs alone. */
  async isOwner(ctx: Context): Promise<boolean> {
    const cookie = this.cookies.get(ctx, 'session');
    const session = cookie && (await this.sessions.find(cookie));
    if (!session) return false;
    Object.assign(ctx.state, { visit: { session, formToken: await this.secret.sign('form', cookie) } });
    this.cookies.set(ctx, 'session', cookie, this.settings.sessionLifetimeMs);
    ctx.set('Cache-Control', 'private, no-store');
    return true;
  }

  /** Starts a session, and gives the URL that the owner was on their way to, or else that of `home`. */
  async signIn(ctx: Context, home: string): Promise<string> {
    const cookie = await this.sessions.create(ctx.get('User-Agent'));
    this.cookies.set(ctx, 'session', cookie, this.settings.sessionLifetimeMs);
    this.log.info({ address: ctx.ip, path: ctx.path }, 'The owner signed in');
    // A path that is put after the site's address cannot lead off the site.
    const next = this.cookies.take(ctx, 'next');
    return this.urls.to(next?.startsWith('/') ? next : home);
  }

  /** Sends the browser to the sign-in page, from where it comes back to the page that it was on. */
  askToSignIn(ctx: Context): void {
    const { urls } = this;
    if (ctx.method !== 'POST') {
      return ctx.redirect(urls.to('/admin/login', { next: ctx.url === '/admin' ? undefined : ctx.url }));
    }
    const from = ctx.get('Referer');
    const next = from.startsWith(urls.home) ? from.slice(urls.home.length - 1) : undefined;
    this.redirect(ctx, urls.to('/admin/login', { next }), 'Nothing was changed. Sign in and try again.');
  }

  /** Redirects after a form, with a message for the page that follows. */
  redirect(ctx: Context, url: string, flash?: string): void {
    if (flash) this.cookies.set(ctx, 'flash', flash.slice(0, 300).toWellFormed(), MINUTE);
    ctx.status = 303;
    ctx.redirect(url);
  }

  /** Reads a form that one of this site's pages sent. Call `isOwner` first, if the session counts. */
  async readOwnForm(ctx: Context, uploads?: Uploads): Promise<URLSearchParams> {
    this.refuseCrossSite(ctx);
    const form = await readForm(ctx, uploads);
    checkFormToken(ctx, form);
    return form;
  }

  refuseCrossSite(ctx: Context): void {
    const isFromOtherSite = !['', 'same-origin', 'none'].includes(ctx.get('Sec-Fetch-Site'));
    const isFromOtherOrigin = !['', this.urls.origin].includes(ctx.get('Origin'));
    if (isFromOtherSite || isFromOtherOrigin) throw crossSite();
  }
}

/** Checks the CSRF token, for browsers that do not say where a request comes from. */
function checkFormToken(ctx: Context, form: URLSearchParams): void {
  const expected = visitOf(ctx)?.formToken;
  if (!expected || ctx.get('Sec-Fetch-Site') || ctx.get('Origin')) return;
  if (!isSameSecret(form.get('csrf') ?? '', expected)) throw crossSite();
}

function crossSite(): StarPunkError {
  return new StarPunkError(
    'forbidden',
    'This request did not come from a page of this site, so nothing was changed.',
  );
}
