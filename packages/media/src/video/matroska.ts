// Finds the tags of a WebM or Matroska file. A converter puts the location of the original there.
import type { FileHandle } from 'node:fs/promises';
import { readAt, type Patch } from './patches.js';

const SEGMENT = '18538067';
const TAGS = '1254c367';
const ATTACHMENTS = '1941a469';
const VOID = 0xec;
/** An id has four bytes at most, and a size eight. */
const MAX_HEADER = 12;
/** The id of a Void element, and a size of eight bytes. */
const VOID_HEADER = 9;

export async function matroskaPatches(file: FileHandle, size: number): Promise<Patch[]> {
  const patches: Patch[] = [];
  for (let start = 0; start < size;) {
    const header = await readAt(file, start, MAX_HEADER);
    const id = numberAt(header, 0);
    const length = numberAt(header, id.length);
    if (id.length === 0 || length.length === 0) break;
    const body = start + id.length + length.length;
    const name = id.toString('hex');
    const end = body + (valueOf(length) ?? 0);
    if ([TAGS, ATTACHMENTS].includes(name) && end - start >= VOID_HEADER) patches.push(blank(start, end));
    // What has no known length, as in a live recording, is entered like the segment.
    start = name === SEGMENT ? body : end;
  }
  return patches;
}

/** The zeros before the first set bit of a number say how many more bytes it has. Empty if there is none. */
function numberAt(bytes: Buffer, at: number): Buffer {
  const first = bytes[at];
  return first ? bytes.subarray(at, at + Math.clz32(first) - 23) : Buffer.of();
}

/** Undefined if all its bits are set, which means that it is unknown. */
function valueOf(number: Buffer): number | undefined {
  const mask = (1n << BigInt(7 * number.length)) - 1n;
  const value = BigInt(`0x${number.toString('hex')}`) & mask;
  return value === mask ? undefined : Number(value);
}

function blank(start: number, end: number): Patch {
  const head = Buffer.alloc(VOID_HEADER);
  head.writeBigUInt64BE(BigInt(end - start - VOID_HEADER), 1);
  head.set([VOID, 1]);
  return { start, end, head };
}
