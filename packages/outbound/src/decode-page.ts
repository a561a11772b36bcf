import type { HttpResponse } from '#core/http-client';
import { encodingOf } from '#core/text';
import iconv from 'iconv-lite';

/** The body as text, by its byte-order mark, else its Content-Type, else its `<meta>`, else its looks. */
export function decodePage({ headers, body }: Pick<HttpResponse, 'headers' | 'body'>): string {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const encoding =
    markedEncoding(bytes) ??
    charsetIn(headers.get('content-type') ?? '') ??
    metaEncoding(bytes) ??
    encodingOf(bytes);
  // Some versions of Node decode Windows-1252 as Latin-1, so TextDecoder gets only what iconv lacks.
  return iconv.encodingExists(encoding)
    ? iconv.decode(bytes, encoding)
    : new TextDecoder(encoding).decode(bytes);
}

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  if (start === 'efbbbf') return 'utf-8';
  return /^(fffe|feff)/.test(start) ? encodingOf(bytes) : undefined;
}

function metaEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 1024).replace(/<!--.*?-->/gs, '');
  const encoding = start
    .match(/<meta\s[^>]*/gi)
    ?.map(charsetIn)
    .find(Boolean);
  // A page whose tags could be read as ASCII is not UTF-16, whatever it says.
  return encoding?.startsWith('utf-16') ? 'utf-8' : encoding;
}

/**
 * The encoding that a `charset=` names, as browsers read it: `iso-8859-1` means Windows-1252, and `utf-7` means
 * nothing.
 */
function charsetIn(text: string): string | undefined {
  const label = /charset\s*=\s*["']?([\w:.-]+)/i.exec(text)?.[1];
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}
