import { invalid, messageOf } from '#core/errors';
import { LIMITS } from '#core/limits';
import { bodyAlreadyRead, bodyTooLarge, readFormFields, type RequestBody, type Sender } from '#http';
import type { Uploads } from '#media';
import type { RouterContext } from '@koa/router';
import type { Context, Middleware } from 'koa';

// Loaded on first use, and the same for every site.
let rawReader: Promise<Middleware> | undefined;

export function queryOf(ctx: Context): URLSearchParams {
  return new URLSearchParams(ctx.querystring);
}

/** A part of the path that the route's pattern names. */
export function parameterOf(ctx: RouterContext, name: string): string {
  return ctx.params[name] ?? '';
}

/** The part of a list that the query's `from` asks for, and where the next part starts. */
export function pageOf<T>(all: T[], ctx: Context, size: number): { items: T[]; next?: number } {
  const start = Math.max(0, Number(queryOf(ctx).get('from')) || 0);
  const end = start + size;
  return { items: all.slice(start, end), next: end < all.length ? end : undefined };
}

export function senderOf(ctx: Context): Sender {
  return { authorization: ctx.headers.authorization, address: ctx.ip };
}

export function bodyOfContext(ctx: Context): RequestBody {
  const checkUnread = (): void => {
    if (ctx.req.readableDidRead) throw bodyAlreadyRead();
  };
  // Koa's `is` gives null for a request without a body.
  const hasBody = ctx.is('*/*') !== null;
  return {
    contentType: hasBody ? ctx.get('Content-Type') : '',
    async bytes() {
      checkUnread();
      return readBytes(ctx);
    },
    stream() {
      checkUnread();
      return ctx.req;
    },
  };
}

export async function readForm(ctx: Context, uploads?: Uploads): Promise<URLSearchParams> {
  return new URLSearchParams(await readFormFields(bodyOfContext(ctx), uploads));
}

/** The key of the record that one of the admin's buttons is about. */
export function idIn(form: URLSearchParams): string {
  const id = form.get('id') ?? '';
  if (!/^[!-~]{1,200}$/.test(id)) throw invalid('The form does not say what it is about.');
  return id;
}

/** koa-body reads the body, within its limit and inflated. Its parsers are not used: they ignore the charset. */
async function readBytes(ctx: Context): Promise<Buffer> {
  rawReader ??= import('koa-body').then(({ koaBody }) =>
    koaBody({
      json: false,
      urlencoded: false,
      textTypes: ['*/*'],
      encoding: 'binary',
      textLimit: LIMITS.bodyBytes,
    }),
  );
  // It would pass over a body without a type.
  if (!ctx.request.type) ctx.headers['content-type'] = 'application/x-www-form-urlencoded';
  const read = await rawReader;
  try {
    await read(ctx, async () => {});
  } catch (error) {
    if ((error as { status?: number }).status === 413) throw bodyTooLarge();
    throw invalid(`The body could not be read: ${messageOf(error)}.`);
  }
  return Buffer.from(typeof ctx.request.body === 'string' ? ctx.request.body : '', 'latin1');
}
