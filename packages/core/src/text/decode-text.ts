import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/**
 * Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
 * Line ends become `\n`.
 */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return iconv.decode(buffer, encodingOf(buffer)).replace(/\r\n?/g, '\n');
}

export function encodingOf(start: Buffer): string {
  const mark = start.toString('hex', 0, 2);
  // Without a mark, UTF-16 shows in the zero half of a first character from ASCII.
  if (mark === 'fffe' || /^(?!00)..00$/.test(mark)) return 'utf-16le';
  if (mark === 'feff' || /^00(?!00)..$/.test(mark)) return 'utf-16be';
  return isUtf8(start) ? 'utf-8' : 'windows-1252';
}
