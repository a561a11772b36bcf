import { sha256 } from '#core/crypto';
import type { Note } from '#core/notes';

/** One version of a note, as a file in the history folder holds it. */
export interface StoredVersion {
  note: Note;
  savedAt: number;
  /** Only on a version that was copied from another storage. Any other was replaced when the next was saved. */
  replacedAt?: number;
}

type Bookkeeping = Omit<StoredVersion, 'note'> & Pick<Note, 'version' | 'file' | 'contentHash'>;

const FORMAT = 1;
const BOOKKEEPING = 'starpunk-history';
const END = '\n---\n';

/** The fields of a note that have another name in front matter. */
const KEYS = new Map([
  ['published', 'date'],
  ['lineBreaks', 'line-breaks'],
  ['formerSlugs', 'former-slugs'],
  ['syndicateTo', 'syndicate-to'],
  ['clientId', 'client'],
]);
const FIELDS = new Map([...KEYS].map(([field, key]) => [key, field]));

/**
 * A version as Markdown with front matter. Each value is JSON on one line: that is YAML too, and it comes back
 * exactly, and quickly enough for a site to read all its notes this way at the start.
 */
export function writeVersion({ note, ...times }: StoredVersion): string {
  const { id, content, contentHash, version, file, ...fields } = note;
  const bookkeeping: Bookkeeping = { ...times, version, file, contentHash };
  const lines = Object.entries({ starpunk: FORMAT, id, ...fields, [BOOKKEEPING]: bookkeeping })
    .filter(([, value]) => value !== undefined)
    .map(([field, value]) => `${KEYS.get(field) ?? field}: ${JSON.stringify(value)}`);
  return `---\n${lines.join('\n')}${END}${content}`;
}

/** The reverse of `writeVersion`. Gives `undefined` for a file that is damaged. */
export function readVersion(text: string): StoredVersion | undefined {
  const end = text.indexOf(END);
  const header = readHeader(text.slice('---\n'.length, end));
  if (!header?.[BOOKKEEPING]) return undefined;
  const { starpunk: format, [BOOKKEEPING]: bookkeeping, ...fields } = header;
  if (Number(format) > FORMAT) throw new Error('The history folder was written by a newer StarPunk.');
  const { savedAt, replacedAt, ...ownFields } = bookkeeping as Bookkeeping;
  const note = { ...fields, ...ownFields, content: text.slice(end + END.length) } as Note;
  return sha256(note.content) === note.contentHash ? { note, savedAt, replacedAt } : undefined;
}

function readHeader(header: string): Record<string, unknown> | undefined {
  try {
    return Object.fromEntries(header.split('\n').map(readLine));
  } catch {
    return undefined;
  }
}

function readLine(line: string): [field: string, value: unknown] {
  const key = line.slice(0, line.indexOf(': '));
  return [FIELDS.get(key) ?? key, JSON.parse(line.slice(key.length + 2))];
}
