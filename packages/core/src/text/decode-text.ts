import { isUtf8 } from 'node:buffer';
import { invalid } from '#core/errors';
import iconv from 'iconv-lite';

/**
 * Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
 * Line ends become `\n`.
 */
export function decodeText(bytes: Uint8Array, { keepLineEnds = false } = {}): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (encodingOf(buffer) === 'windows-1252') checkWindows1252(buffer);
  const text = iconv.decode(buffer, encodingOf(buffer));
  return keepLineEnds ? text : text.replace(/\r\n?/g, '\n');
}

/** The start of a file, for a look at its ASCII. */
export function peekText(bytes: Buffer): string {
  const start = bytes.subarray(0, 500);
  return iconv.decode(start, encodingOf(start)).replaceAll('\r\n', '\n');
}

/**
 * Throws unless the bytes look like Windows-1252. Any bytes can be read that way, so it looks for signs of other
 * encodings.
 */
export function checkWindows1252(bytes: Buffer): void {
  const text = bytes.toString('latin1');
  const otherScript = /[\xa1-\xff]{5}|[\xc0-\xff][\xa1-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|(\x83[^]){3}/.exec(
    text,
  );
  const utf8 = /\xc3[\xa0-\xbf]|\xe2\x80[\x80-\xbf]|[\xe3-\xe9][\x80-\xbf]{2}[\xe3-\xe9]/.exec(text);
  const at = (utf8 ?? otherScript)?.index;
  if (at === undefined) return;
  const line = text.slice(0, at).split('\n').length;
  throw invalid(
    `The text is neither clean UTF-8 nor Windows-1252 (see line ${line}). Save the file as UTF-8.`,
  );
}

export function encodingOf(start: Buffer): string {
  const mark = start.toString('hex', 0, 2);
  // Without a mark, UTF-16 shows in the zero half of a first character from ASCII.
  if (mark === 'fffe' || /^(?!00)..00$/.test(mark)) return 'utf-16le';
  if (mark === 'feff' || /^00(?!00)..$/.test(mark)) return 'utf-16be';
  return isUtf8(start) ? 'utf-8' : 'windows-1252';
}
