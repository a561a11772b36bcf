import { readFields, type Described, type Document } from '#core/documents';
import type { NoteFile, NoteService } from '#core/notes';
import type { Properties } from '#core/properties';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import type { Difference } from './differences.js';

/** What is needed to update notes from their files. */
export interface SyncContext {
  folder: MarkdownFolder;
  notes: NoteService;
  timeZone: string;
  /** Trusts no new file to have been published, but for those with our own front matter. */
  isRebuilding?: boolean;
}

/** A file that is new, or that differs from its note. */
export interface ChangedFile extends Difference {
  bytes: Buffer;
  hash: string;
  /** True only if it is certain that no program has the file open for writing. */
  isClosed: boolean;
}

/** What a file says about its note. `earlier` are the properties that it gave the note when it was last read. */
export function describe({ fields, content }: Document, timeZone: string, earlier?: Properties): Described {
  const described = fields ? readFields(fields, { timeZone, earlier }) : { input: {}, provenance: {} };
  return { ...described, input: { ...described.input, content } };
}

/** The `file` field for a note whose file somebody else wrote. */
export function fileOf({ path, hash }: ChangedFile, document: Document, { input }: Described): NoteFile {
  if (!document.fields) return { path, hash, edited: true };
  if (document.isOwn) return { path, hash, edited: true, frontMatter: 'own' };
  const properties = Object.keys(input.properties ?? {});
  const flags = (['page', 'pinned'] as const).filter((flag) => input[flag]);
  return { path, hash, edited: true, frontMatter: 'other', properties, ...(flags.length > 0 && { flags }) };
}
