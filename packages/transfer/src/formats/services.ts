// What the readers of several services share.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isTag, tagKey } from '#core/notes';
import type { Candidate, Imported } from '../import/candidate.js';
import { expandPermalink, type PermalinkParts } from './permalink.js';

/** Lets links reach the first of these folders that is in `folder`, and nothing else that lies there. */
export function linksInto(folder: string, ...names: string[]): Imported['links'] {
  const root = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  return root ? { folder, root } : undefined;
}

/** The address that a pattern gives. It keeps the pattern's host, if it has one. */
export function addressFrom(pattern: string, parts: PermalinkParts): string {
  return (/^https?:\/\/[^/]+/.exec(pattern)?.[0] ?? '') + expandPermalink(pattern, parts);
}

/** Counts what is left out, so that the report has one line for each kind of it. */
export class SkippedCounts {
  readonly #counts = new Map<string, { count: number; reason: string }>();

  add(kind: string, reason: string): void {
    this.#counts.set(kind, { count: (this.#counts.get(kind)?.count ?? 0) + 1, reason });
  }

  get candidates(): Candidate[] {
    return [...this.#counts].map(([kind, { count, reason }]) => ({
      name: `${kind} (${count})`,
      skipped: reason,
    }));
  }
}

/** Collects the tags whose old pages had another name in their address. */
export class TagRedirects {
  readonly #names = new Map<string, string>();

  /** Only for the tag of a public post, since a redirect tells anyone of it. */
  add(slug: string | undefined, name: string | undefined): void {
    if (isTag(slug) && isTag(name) && tagKey(slug) !== tagKey(name)) this.#names.set(slug, name);
  }

  get candidates(): Candidate[] {
    return [...this.#names].map(([from, to]) => ({ name: `the tag ${to}`, tagRedirect: { from, to } }));
  }
}
