import { createHash } from 'node:crypto';

/** The S256 code challenge of RFC 7636. */
export function challengeOf(verifier: string): string {
  return createHash('sha256').update(verifier).digest('base64url');
}
