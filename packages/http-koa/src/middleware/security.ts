import type { IncomingMessage } from 'node:http';
import type { Settings } from '#config';
import { StarPunkError } from '#core/errors';
import { CORS_HEADERS, PREFLIGHT_HEADERS } from '#http';
import type { Context, Middleware, Next, ParameterizedContext } from 'koa';

const PROXY_HEADERS = ['forwarded', 'x-real-ip', 'via'];
const FORWARDED_HEADERS = ['x-forwarded-for', 'x-forwarded-host', 'x-forwarded-proto'];

const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  // The owner may embed pictures, video, sound and fonts from anywhere.
  'img-src * data:',
  'media-src *',
  'font-src * data:',
  // Video players, PeerTube's on any host. Only our own script makes frames, when a reader asks.
  'frame-src *',
  "script-src 'self'",
  "object-src 'none'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

export function securityHeaders({ siteUrl }: Settings): Middleware {
  const headers = {
    'Content-Security-Policy': `${CONTENT_SECURITY_POLICY}; form-action 'self'`,
    'X-Content-Type-Options': 'nosniff',
    'X-Frame-Options': 'DENY',
    'Referrer-Policy': 'strict-origin-when-cross-origin',
    ...(siteUrl.startsWith('https:') && { 'Strict-Transport-Security': 'max-age=31536000' }),
  };
  return (ctx, next) => {
    ctx.set(headers);
    return next();
  };
}

/**
 * Lets this page's forms lead to other sites. Browsers apply `form-action` to the redirect that answers a form as
 * well.
 */
export function allowFormsToLeave(ctx: Context): void {
  ctx.set('Content-Security-Policy', CONTENT_SECURITY_POLICY);
}

export function isProxied({ headers }: IncomingMessage): boolean {
  if (PROXY_HEADERS.some((name) => name in headers)) return true;
  if (!FORWARDED_HEADERS.some((name) => name in headers)) return false;
  // Next.js adds these to every request, also to one that a browser on this machine sent straight to it.
  const isFromThisMachine = /^((::ffff:)?127\.0\.0\.1|::1)$/.test(String(headers['x-forwarded-for']));
  const isForLocalhost = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(
    String(headers['x-forwarded-host']),
  );
  return !(isFromThisMachine && isForLocalhost);
}

/**
 * Refuses proxied requests in a local trial. A trial lets strangers' URLs lead to loopback, which is only safe
 * while no stranger can reach it.
 */
export function refuseProxiedTrial(ctx: Context, next: Next): Promise<unknown> {
  if (!isProxied(ctx.req)) return next();
  throw new StarPunkError(
    'forbidden',
    'This request came through a proxy, but the site is set up for this machine only. Set SITE_URL to its public address.',
  );
}

/** Lets any page call a route, and answers its preflight request. */
export function allowAnyOrigin(ctx: ParameterizedContext, next: Next): Promise<unknown> | void {
  ctx.set(CORS_HEADERS);
  if (ctx.method !== 'OPTIONS') return next();
  ctx.set(PREFLIGHT_HEADERS);
  ctx.status = 204;
}
