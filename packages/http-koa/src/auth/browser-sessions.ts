import { isSameSecret } from '#core/access/secrets';
import type { Session } from '#core/access/session-service';
import { MINUTE } from '#core/clock';
import { StarPunkError } from '#core/errors';
import type { Context } from 'koa';
import { readForm } from '../http/read-body.js';
import type { Uploads } from '../http/uploads.js';
import type { Services } from '../services.js';

/** What views get to know when the owner is signed in. */
export interface Visit {
  session: Session;
  formToken: string;
}

export function visitOf(ctx: Context): Visit | undefined {
  return (ctx.state as { visit?: Visit }).visit;
}

/** Sessions as a browser has them: a cookie, and requests that another site may have caused. */
export class BrowserSessions {
  constructor(private readonly services: Services) {}

  /** Whether the owner is asking. If so, the response is theirs alone. */
  async isOwner(ctx: Context): Promise<boolean> {
    const { cookies, sessions, secret, settings } = this.services;
    const cookie = cookies.get(ctx, 'session');
    const session = cookie && (await sessions.find(cookie));
    if (!session) return false;
    Object.assign(ctx.state, { visit: { session, formToken: await secret.sign('form', cookie) } });
    cookies.set(ctx, 'session', cookie, settings.sessionLifetimeMs);
    ctx.set('Cache-Control', 'private, no-store');
    return true;
  }

  /** Starts a session, and gives the URL that the owner was on their way to. */
  async signIn(ctx: Context): Promise<string> {
    const { cookies, sessions, settings, urls, log } = this.services;
    cookies.set(ctx, 'session', await sessions.create(ctx.get('User-Agent')), settings.sessionLifetimeMs);
    log.info({ address: ctx.ip, path: ctx.path }, 'The owner signed in');
    // A path that is put after the site's address cannot lead off the site.
    const next = cookies.take(ctx, 'next');
    return urls.to(next?.startsWith('/') ? next : '/admin');
  }

  /** Redirects, with a message for the page that follows. */
  redirect(ctx: Context, url: string, flash?: string): void {
    if (flash) this.services.cookies.set(ctx, 'flash', flash.slice(0, 300).toWellFormed(), MINUTE);
    ctx.status = 303;
    ctx.redirect(url);
  }

  /** Reads a form that one of this site's pages sent. Call `isOwner` first, if the session counts. */
  async readOwnForm(ctx: Context, uploads?: Uploads): Promise<URLSearchParams> {
    this.refuseCrossSite(ctx);
    const form = await readForm(ctx, uploads);
    this.checkFormToken(ctx, form);
    return form;
  }

  refuseCrossSite(ctx: Context): void {
    const [site, origin] = [ctx.get('Sec-Fetch-Site'), ctx.get('Origin')];
    const isForeign =
      (site && site !== 'same-origin' && site !== 'none') || (origin && origin !== this.services.urls.origin);
    if (isForeign) throw crossSite();
  }

  /** For browsers that do not say where a request comes from. */
  checkFormToken(ctx: Context, form: URLSearchParams): void {
    const expected = visitOf(ctx)?.formToken;
    if (!expected || ctx.get('Sec-Fetch-Site') || ctx.get('Origin')) return;
    if (!isSameSecret(form.get('csrf') ?? '', expected)) throw crossSite();
  }
}

function crossSite(): StarPunkError {
  return new StarPunkError(
    'forbidden',
    'This request did not come from a page of this site, so nothing was changed.',
  );
}
