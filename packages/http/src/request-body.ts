import { Readable } from 'node:stream';
import { invalid } from '#core/errors';
import { LIMITS } from '#core/limits';
import { bodyTooLarge } from './body-limits.js';

const SLICE_BYTES = 64 * 1024;

/** The body of a request, whichever server or framework it came through. It can be read once. */
export interface RequestBody {
  /** The Content-Type header. Empty if there is none, or no body. */
  contentType: string;
  /** The whole body. Rejects with the code `too_large` past the limit for text. */
  bytes(): Promise<Buffer>;
  stream(): Readable;
}

export function bodyOfWebRequest(request: Request): RequestBody {
  function stream(): Readable {
    if (request.bodyUsed) throw bodyAlreadyRead();
    return Readable.from(inSlices((request.body as AsyncIterable<Uint8Array> | null) ?? []), {
      objectMode: false,
    });
  }

  async function bytes(): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of stream() as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > LIMITS.bodyBytes) throw bodyTooLarge();
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  const contentType = request.body ? request.headers.get('content-type') : undefined;
  return { contentType: contentType ?? '', bytes, stream };
}

/**
 * Cuts chunks into small ones. A body that was built in memory can come as one chunk. Readers count on small ones,
 * as from a socket.
 */
async function* inSlices(chunks: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
      yield chunk.subarray(start, start + SLICE_BYTES);
    }
  }
}

/** The error for a body that something else has read. Reading it again would wait for ever, or take it for empty. */
export function bodyAlreadyRead(): Error {
  return invalid('The host app has already read this body. Mount StarPunk before its body parsers.');
}
