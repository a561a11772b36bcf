import { invalid, messageOf, quote } from '#core/errors';
import { LIMITS } from '#core/limits';
import { checkJsonLimits, tooManyValues } from './body-limits.js';
import { decodeBytes } from './charset.js';
import type { Fields } from './fields.js';
import { readMultipart, type FileReceiver } from './read-multipart.js';
import type { RequestBody } from './request-body.js';

const SPACE = 0x20;

export function isJson(body: RequestBody): boolean {
  return /^application\/json$|\+json$/.test(mediaTypeOf(body));
}

export async function readJson(body: RequestBody): Promise<unknown> {
  const text = decodeBytes(await body.bytes(), body.contentType);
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

/** The fields of a form, URL-encoded or multipart. Without a receiver, a form that holds a file is refused. */
export async function readFormFields(body: RequestBody, files?: FileReceiver): Promise<Fields> {
  const type = mediaTypeOf(body);
  if (type.startsWith('multipart/')) return readMultipart(body, files);
  if (type && type !== 'application/x-www-form-urlencoded') {
    throw invalid(`A body of type ${quote(type)} cannot be read here.`);
  }
  return parseUrlEncoded(await body.bytes(), body.contentType);
}

function mediaTypeOf({ contentType }: RequestBody): string {
  return contentType.replace(/;.*/s, '').trim().toLowerCase();
}

/**
 * Parses a URL-encoded form in any charset. `URLSearchParams` knows UTF-8 only, and would turn the bytes of any
 * other charset into U+FFFD.
 */
function parseUrlEncoded(bytes: Buffer, contentType: string): Fields {
  // Empty pieces at the start and the end do not count, and one more than the limit shows that it is passed.
  const pieces = bytes.toString('latin1').split(/&+/, LIMITS.bodyValues + 3);
  const pairs = pieces.filter(Boolean);
  if (pairs.length > LIMITS.bodyValues) throw tooManyValues();
  const decode = (part: string): string => decodeBytes(percentDecode(part), contentType);
  return pairs.map((pair) => {
    const end = pair.includes('=') ? pair.indexOf('=') : pair.length;
    return [decode(pair.slice(0, end)), decode(pair.slice(end + 1))];
  });
}

/** Works on bytes, since a regular expression would hold up other requests for half a second over a long text. */
function percentDecode(part: string): Buffer {
  const bytes = Buffer.allocUnsafe(part.length);
  let length = 0;
  for (let at = 0; at < part.length; at++) {
    const escaped = part[at] === '%' ? 16 * hexDigit(part, at + 1) + hexDigit(part, at + 2) : NaN;
    if (Number.isNaN(escaped)) {
      bytes[length] = part[at] === '+' ? SPACE : part.charCodeAt(at);
    } else {
      bytes[length] = escaped;
      at += 2;
    }
    length++;
  }
  return bytes.subarray(0, length);
}

/** `NaN` for any other character. */
function hexDigit(text: string, at: number): number {
  return parseInt(text.charAt(at), 16);
}
