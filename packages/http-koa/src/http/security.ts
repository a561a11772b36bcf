import type { IncomingMessage } from 'node:http';
import { StarPunkError } from '#core/errors';
import type { Context, Middleware, Next, ParameterizedContext } from 'koa';
import type { Settings } from '../settings/settings.js';

const PROXY_HEADERS = [
  'forwarded',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
  'via',
];

const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  // The owner may embed pictures, video, sound and fonts from anywhere.
  'img-src * data:',
  'media-src *',
  'font-src * data:',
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

/** Browsers apply `form-action` to the redirect that answers a form as well. */
export function allowFormsToLeave(ctx: Context): void {
  ctx.set('Content-Security-Policy', CONTENT_SECURITY_POLICY);
}

export function isProxied({ headers }: IncomingMessage): boolean {
  return PROXY_HEADERS.some((name) => name in headers);
}

/** A local trial lets strangers' URLs lead to loopback, which is only safe while no stranger can reach it. */
export function refuseProxiedTrial(ctx: Context, next: Next): Promise<unknown> {
  if (!isProxied(ctx.req)) return next();
  throw new StarPunkError(
    'forbidden',
    'This request came through a proxy, but the site is set up for this machine only. Set SITE_URL to its public address.',
  );
}

/** For routes that take a token rather than a cookie, or nothing at all: any page may call them. */
export function allowAnyOrigin(ctx: ParameterizedContext, next: Next): Promise<unknown> | void {
  ctx.set('Access-Control-Allow-Origin', '*');
  ctx.set('Access-Control-Expose-Headers', 'Location, Link, ETag');
  if (ctx.method !== 'OPTIONS') return next();
  ctx.set('Access-Control-Allow-Methods', 'GET, POST, PUT, DELETE');
  ctx.set('Access-Control-Allow-Headers', 'Authorization, Content-Type, If-Match, *');
  ctx.set('Access-Control-Max-Age', '86400');
  ctx.status = 204;
}
