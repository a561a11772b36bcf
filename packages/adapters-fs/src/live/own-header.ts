import { peekText } from '#core/text';

/** The id in a file that starts with StarPunk's own front matter. */
export function ownIdOf(bytes: Buffer): number | undefined {
  const id = /^---\nstarpunk: \d+\nid: ([1-9]\d{0,8})\n/.exec(peekText(bytes))?.[1];
  return id ? Number(id) : undefined;
}
