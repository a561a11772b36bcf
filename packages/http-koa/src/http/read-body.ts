import { invalid, messageOf, quote } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { Fields } from '#core/micropub/parse-fields';
import type { Context, Middleware } from 'koa';
import { bodyTooLarge, checkJsonLimits, checkUnread, tooManyValues } from './body-limits.js';
import { decodeBytes } from './charset.js';
import { readMultipart } from './read-multipart.js';
import type { Uploads } from './uploads.js';

// Loaded on first use, and the same for every site.
let rawReader: Promise<Middleware> | undefined;

export function isJson(ctx: Context): boolean {
  return Boolean(ctx.is('json', '+json'));
}

export async function readJson(ctx: Context): Promise<unknown> {
  const text = decodeBytes(Buffer.from(await readRaw(ctx), 'latin1'), ctx.get('Content-Type'));
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (error) {
    // The parser may quote the body, and the body may hold a token.
    throw invalid(`The body is not valid JSON: ${messageOf(error).replace(/, (\.\.\.)?".*/s, '')}.`);
  }
  checkJsonLimits(json);
  return json;
}

/** The fields of a form, URL-encoded or multipart. */
export async function readFields(ctx: Context, uploads?: Uploads): Promise<Fields> {
  if (ctx.is('multipart')) return readMultipart(ctx, uploads);
  if (ctx.request.type && ctx.is('urlencoded') === false) {
    throw invalid(`A body of type ${quote(ctx.request.type)} cannot be read here.`);
  }
  const pairs = (await readRaw(ctx)).split(/&+/, LIMITS.bodyValues + 3).filter(Boolean);
  if (pairs.length > LIMITS.bodyValues) throw tooManyValues();
  const decode = (part: string): string => decodeBytes(percentDecode(part), ctx.get('Content-Type'));
  return pairs.map((pair) => {
    const end = pair.includes('=') ? pair.indexOf('=') : pair.length;
    return [decode(pair.slice(0, end)), decode(pair.slice(end + 1))];
  });
}

export async function readForm(ctx: Context, uploads?: Uploads): Promise<URLSearchParams> {
  return new URLSearchParams(await readFields(ctx, uploads));
}

export function queryOf(ctx: Context): URLSearchParams {
  return new URLSearchParams(ctx.querystring);
}

/** One character for each byte: koa-body's own parsers ignore the charset and drop fields silently. */
async function readRaw(ctx: Context): Promise<string> {
  checkUnread(ctx.req);
  if (!ctx.request.type) ctx.headers['content-type'] = 'application/x-www-form-urlencoded';
  const options = {
    json: false,
    urlencoded: false,
    textTypes: ['*/*'],
    encoding: 'binary',
    textLimit: LIMITS.bodyBytes,
  };
  const read = await (rawReader ??= import('koa-body').then(({ koaBody }) => koaBody(options)));
  try {
    await read(ctx, async () => {});
  } catch (error) {
    if ((error as { status?: number }).status === 413) throw bodyTooLarge();
    throw invalid(`The body could not be read: ${messageOf(error)}.`);
  }
  return typeof ctx.request.body === 'string' ? ctx.request.body : '';
}

// URLSearchParams knows UTF-8 only, and turns other bytes into U+FFFD.
function percentDecode(part: string): Buffer {
  const toByte = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  return Buffer.from(part.replaceAll('+', ' ').replace(/%([\da-f]{2})/gi, toByte), 'latin1');
}

/** The key of the record that one of the admin's buttons is about. */
export function idIn(form: URLSearchParams): string {
  const id = form.get('id') ?? '';
  if (!/^[!-~]{1,200}$/.test(id)) throw invalid('The form does not say what it is about.');
  return id;
}
