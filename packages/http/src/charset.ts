import { isUtf8 } from 'node:buffer';
import { invalid, quote } from '#core/errors';
import iconv from 'iconv-lite';

/** Decodes by the charset in a Content-Type, or as UTF-8. Refuses bytes rather than garble them. */
export function decodeBytes(bytes: Buffer, contentType = ''): string {
  const charset = /charset="?([^\s";]+)/i.exec(contentType)?.[1] ?? 'utf-8';
  if (/^utf-?8$/i.test(charset)) {
    if (isUtf8(bytes)) return bytes.toString();
    throw invalid('The body is not valid UTF-8. Send UTF-8, or name its charset in the Content-Type.');
  }
  // What is labelled Latin-1 or ASCII on the web is Windows-1252.
  const actual = /^(iso-8859-1|latin1|(us-)?ascii)$/i.test(charset) ? 'windows-1252' : charset;
  if (!iconv.encodingExists(actual)) throw invalid(`The charset ${quote(charset)} is unknown. Send UTF-8.`);
  return iconv.decode(bytes, actual);
}
