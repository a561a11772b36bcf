import { sha256 } from '#core/crypto';
import type { DateOptions, Described } from '#core/documents';
import type { Profile } from '#core/profile';

export interface Imported extends Described {
  /** For a file's relative links: its folder, and the folder that none of them may leave. */
  links?: { folder: string; root: string };
}

/** Something that a source holds. A note is read late, so that one that fails stops no other. */
export type Candidate =
  | { name: string; read: () => Imported | Promise<Imported> }
  | { name: string; mediaPath: string }
  | { name: string; profile: Profile }
  | { name: string; settings: object }
  | { name: string; tagRedirect: unknown };

export type Reader = (path: string, options: DateOptions) => AsyncIterable<Candidate>;

/** A hash that identifies a post in its source, so that importing it again adds nothing. */
export function originOf(...parts: unknown[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 32);
}
