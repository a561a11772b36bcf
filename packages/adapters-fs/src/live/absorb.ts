import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { sha256 } from '#core/access/secrets';
import { readFields, type Described } from '#core/documents/read-fields';
import { splitFrontMatter, type Document } from '#core/documents/split-front-matter';
import { invalid } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import { VISIBILITIES, type Note, type NoteFile } from '#core/notes/note';
import type { NoteInput } from '#core/notes/note-input';
import type { NoteService } from '#core/notes/note-service';
import { formatTime } from '#core/notes/time';
import { decodeText, peekText } from '#core/text/decode-text';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import { placeOf } from '../notes/note-files.js';
import type { Difference } from './differences.js';

export interface Absorbing {
  folder: MarkdownFolder;
  notes: NoteService;
  timeZone: string;
  /** Trusts no new file to have been published, but for those with our own front matter. */
  isRebuilding?: boolean;
}

type Changed = Difference & { bytes: Buffer };

/** Takes a changed or new file into its note. `vanished` are notes whose file this may be, under a new name. */
export async function absorb(context: Absorbing, changed: Changed, vanished: Note[]): Promise<Note> {
  const { bytes, path } = changed;
  if (bytes.length > 4 * LIMITS.bodyBytes)
    throw invalid(`The file is larger than ${(4 * LIMITS.bodyBytes) / MiB} MiB.`);
  if (bytes.subarray(2, 1000).includes('\0\0')) throw invalid('The file is not text.');
  const hash = sha256(bytes);
  const isIt = (note: Note): boolean =>
    placeOf(note)?.folder === changed.folder &&
    (note.file!.hash === hash ||
      (basename(note.file!.path) === basename(path) && isRevisionOf(note, bytes)) ||
      isHeaderOf(note, bytes));
  const note = changed.note ?? vanished.find(isIt);
  return note ? edit(context, note, changed, hash) : adopt(context, changed, hash);
}

async function edit(
  { folder, notes, timeZone }: Absorbing,
  note: Note,
  changed: Changed,
  hash: string,
): Promise<Note> {
  const old = note.file!;
  const path = changed.folder === 'notes' ? changed.path : old.path;
  if (hash === old.hash)
    return notes.update(note.id, {}, { ifVersion: note.version, file: { ...old, path } });

  // In a pure file, a leading "---" is content.
  const hasHeader = old.frontMatter || isHeaderOf(note, changed.bytes);
  const document = hasHeader ? splitFrontMatter(changed.bytes) : pure(changed.bytes);
  const { input } = describe(document, timeZone);
  // Other tools' front matter holds only a part of what a note has.
  if (input.properties && !document.isOwn)
    input.properties = { ...note.properties, name: [], category: [], ...input.properties };
  // The editor may have been open since before an app's last write.
  if (!old.edited && document.isOwn && input.updated !== note.updated && showsMore(input, note)) {
    folder.files.setAside(changed);
    await folder.rewrite(note);
    return note;
  }
  if (!old.edited && (document.isOwn || document.content !== note.content))
    await folder.files.keepReplaced(note);
  return notes.update(note.id, input, { ifVersion: note.version, file: fileOf(path, hash, document) });
}

async function adopt(
  { folder, notes, timeZone, isRebuilding }: Absorbing,
  changed: Changed,
  hash: string,
): Promise<Note> {
  const { bytes, path } = changed;
  const { mtimeMs } = await stat(folder.files.pathOf(changed));
  const isDoubtful =
    Boolean(isRebuilding) ||
    mtimeMs < folder.databaseLostAt ||
    changed.folder === 'trash' ||
    path.includes('.conflict-');
  const isPure = isDoubtful && !folder.files.hasFrontMatter && !peekText(bytes).startsWith('---\nstarpunk: ');
  const document = isPure ? pure(bytes) : splitFrontMatter(bytes);
  const { input, provenance } = describe(document, timeZone);

  // With the id of another note it is a copy: a conflict's other half, or the start of a new text.
  const original = Number.isSafeInteger(provenance.id) ? await folder.notes.get(provenance.id!) : undefined;
  const isCopy =
    original !== undefined && [original.slug, ...original.formerSlugs].includes(input.slug ?? '');
  const isTrusted = document.isOwn ? !isCopy && !path.includes('.conflict-') : !isDoubtful;
  const modified = formatTime(mtimeMs, timeZone);
  const month = /^(\d{4})\/(0[1-9]|1[0-2])\//.exec(path)?.slice(1).join('-');
  return notes.create(
    {
      ...input,
      status: (isTrusted && input.status) || 'draft',
      slug:
        (!isCopy && input.slug) ||
        basename(path)
          .replace(/\.\w+$/, '')
          .replaceAll('\\', '-'),
      published:
        input.published ??
        (!month || modified.startsWith(month) ? (isDoubtful ? modified : undefined) : `${month}-01`),
    },
    {
      ...(!isCopy && provenance),
      ...(original?.origin === provenance.origin && { origin: undefined }),
      deleted: changed.folder === 'trash' ? (provenance.deleted ?? modified) : undefined,
      file: fileOf(path, hash, document),
      // It has been published before, here or elsewhere.
      quiet: document.isOwn,
    },
  );
}

function describe({ fields, content }: Document, timeZone: string): Described {
  const { input, provenance } = fields ? readFields(fields, { timeZone }) : { input: {}, provenance: {} };
  return { input: { ...input, content }, provenance };
}

function pure(bytes: Buffer): Document {
  return { isOwn: false, content: decodeText(bytes) };
}

function showsMore({ status, visibility = 'public' }: NoteInput, note: Note): boolean {
  return (
    (status === 'published' && note.status === 'draft') ||
    VISIBILITIES.indexOf(visibility) < VISIBILITIES.indexOf(note.visibility)
  );
}

/** A name alone does not make a new file an old note: it has to begin as that did. */
function isRevisionOf({ content }: Note, bytes: Buffer): boolean {
  return content !== '' && peekText(bytes).startsWith(content.slice(0, 40));
}

function isHeaderOf({ id }: Note, bytes: Buffer): boolean {
  return new RegExp(`^---\\nstarpunk: \\d+\\nid: ${id}\\n`).test(peekText(bytes));
}

function fileOf(path: string, hash: string, { fields, isOwn }: Document): NoteFile {
  return { path, hash, edited: true, ...(fields && { frontMatter: isOwn ? 'own' : 'other' }) };
}
