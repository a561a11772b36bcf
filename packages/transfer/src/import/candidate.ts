// What the readers in `formats` hand to the importer.
import type { SiteChoices } from '#config';
import { sha256 } from '#core/crypto';
import type { DateOptions, Described } from '#core/documents';
import type { Profile } from '#core/profile';
import type { ImportedResponse } from '#core/responses';
import type { Remark } from './report.js';

export interface Imported extends Described {
  /**
   * Its address on the old site, or only the path if the host is not known. Relative links are read against it, and
   * pictures on that host count as its own. It is no alias unless `provenance` says so.
   */
  oldUrl?: string;
  /** The names of other hosts that kept the old site's pictures. */
  mediaHosts?: RegExp;
  /**
   * For the files that it links to: the folder to look in first, the folder that no link may leave, and which files
   * there were public.
   */
  links?: { folder: string; root: string; isServed?: (pathFromRoot: string) => boolean };
  /** Its file within the source. It is then known again even if mending it has changed its origin. */
  file?: string;
  /** The origins under which an earlier release would have imported it. */
  earlierOrigins?: string[];
  responses?: ImportedResponse[];
  /** Whatever did not arrive as it was. */
  remarks?: Remark[];
}

/** Something that is no post, with the reason as a whole sentence. */
export interface Skipped {
  skipped: string;
}

/** Something that a source holds. A note is read late, so that one that fails stops no other. */
export type Candidate = { name: string } & (
  | { read: () => Imported | Skipped | Promise<Imported | Skipped> }
  | Skipped
  /** Something to know about the source as a whole. */
  | { remark: Remark }
  | { mediaPath: string }
  | { profile: Partial<Profile> }
  | { settings: SiteChoices }
  | { responsesToOwner: ImportedResponse[] }
  /** As `{ from, to }`: a tag that was renamed, or whose old page had another name in its address. */
  | { tagRedirect: unknown }
);

export interface ReadOptions extends DateOptions {
  /** The pattern of the old addresses, such as `/:year/:month/:slug/`. */
  permalink?: string;
}

/** A reader may be run twice in one import: once more to learn which links lead to other posts. */
export type Reader = (path: string, options: ReadOptions) => AsyncIterable<Candidate>;

/** A hash that identifies a post in its source, so that importing it again adds nothing. */
export function originOf(...parts: unknown[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 32);
}
