import { promisify } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { brotliCompressSync, brotliDecompress, brotliDecompressSync, constants } from 'node:zlib';
import type { Rendering } from './rendering.js';

/** A compressed rendering. Its forms repeat each other, so it takes about a tenth of the memory. */
export interface PackedRendering {
  bytes: Uint8Array;
  unpackedSize: number;
}

/** Below this size, a trip to the thread pool costs more than the work. */
const SMALL = 256 * 1024;

export function pack(rendering: Rendering): PackedRendering {
  const plain = serialize(rendering);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_SIZE_HINT]: plain.length };
  return { bytes: brotliCompressSync(plain, { params }), unpackedSize: plain.length };
}

export async function unpack({ bytes, unpackedSize }: PackedRendering): Promise<Rendering> {
  const options = { chunkSize: unpackedSize + 64 };
  const plain =
    unpackedSize < SMALL
      ? brotliDecompressSync(bytes, options)
      : await promisify(brotliDecompress)(bytes, options);
  return deserialize(plain) as Rendering;
}
