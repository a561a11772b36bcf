import { createHash } from 'node:crypto';
import { invalid } from '#core/errors';
import type { Bytes } from '#core/media';

/** Passes bytes on, and fails at their end unless they have the hash. */
export async function* verified(bytes: Bytes, sha256: string): AsyncIterable<Uint8Array> {
  const hash = createHash('sha256');
  for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest('hex') !== sha256) throw invalid(`The bytes do not match their hash ${sha256}.`);
}

export async function hasHash(bytes: AsyncIterable<Uint8Array>, sha256: string): Promise<boolean> {
  const hash = createHash('sha256');
  for await (const chunk of bytes) hash.update(chunk);
  return hash.digest('hex') === sha256;
}
