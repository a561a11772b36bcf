import type { Writable } from 'node:stream';
import { MessageChannel } from 'node:worker_threads';

/**
 * Writes the slices that a parser cuts from a request, and frees each of the request's buffers once the parser
 * and the disk are past it. The garbage collector would let some 40 MB of them pile up first.
 */
export function thriftyWriter(stream: Writable): (slice: Buffer) => boolean {
  // Memory that is handed to a closed port is freed at once.
  const { port1: nowhere } = new MessageChannel();
  nowhere.close();
  let first: ArrayBufferLike | undefined;
  let last: ArrayBufferLike | undefined;

  return (slice) => {
    // A short one may lie in Node's shared pool, or in a buffer that the parser writes to again.
    if (slice.length <= Buffer.poolSize) return stream.write(Buffer.from(slice));
    // The first buffer may also hold the end of the file before this one.
    first ??= slice.buffer;
    const spent = last !== first && last !== slice.buffer ? last : undefined;
    last = slice.buffer;
    return stream.write(slice, () => spent && nowhere.postMessage(null, [spent as ArrayBuffer]));
  };
}
