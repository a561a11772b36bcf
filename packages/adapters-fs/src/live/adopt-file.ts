import { stat } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import type { Described } from '#core/documents';
import { quote } from '#core/errors';
import { originKey, type Note, type Provenance } from '#core/notes';
import { peekText } from '#core/text';
import { formatTime } from '#core/time';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import { describe, fileOf, type ChangedFile, type SyncContext } from './changed-file.js';
import { findOriginal, isConflictCopy } from './copies.js';
import { readNewFile } from './read-note-file.js';

/** Makes a note of a new file. It is a draft, unless its front matter says otherwise and can be trusted. */
export async function adoptFile(context: SyncContext, changed: ChangedFile): Promise<Note> {
  const { folder, notes, timeZone, isRebuilding } = context;
  const { bytes, path } = changed;
  const { mtimeMs } = await stat(folder.files.pathOf(changed));
  const modified = formatTime(mtimeMs, timeZone);
  const isDeleted = changed.folder === 'trash';

  // Such a file may be all that is left of a draft, whose text can start with anything.
  const isDoubtful =
    Boolean(isRebuilding) || mtimeMs < folder.databaseLostAt || isDeleted || isConflictCopy(path);
  const isPure = isDoubtful && !folder.files.hasFrontMatter && !peekText(bytes).startsWith('---\nstarpunk: ');
  const document = readNewFile(bytes, { isPure });
  const described = describe(document, timeZone);
  const { input, timesHidden = 0 } = described;

  const copy = await describeCopy(folder, path, described);
  const isTrusted = !copy && (document.isOwn || !isDoubtful);
  const provenance = copy ? {} : await withoutTakenOrigin(folder, described.provenance);
  const file = { ...fileOf(changed, document, described), timesHidden: timesHidden + Number(Boolean(copy)) };
  const isIdTaken = provenance.id !== undefined && (await folder.notes.get(provenance.id)) !== undefined;
  if (document.fields && (copy || isIdTaken)) file.outdated = true;

  const note = await notes.create(
    {
      ...input,
      status: (isTrusted && input.status) || 'draft',
      visibility: input.visibility ?? (timesHidden > 0 ? 'private' : undefined),
      slug: (!copy && input.slug) || basename(path, extname(path)).replaceAll('\\', '-'),
      published: input.published ?? dateOf(path, modified, isDoubtful),
    },
    {
      ...provenance,
      deleted: isDeleted ? (provenance.deleted ?? modified) : undefined,
      file,
      // It has been published before, here or elsewhere.
      quiet: document.isOwn,
    },
  );
  if (copy) {
    await folder.notices.add({ noteId: note.id, reason: `${copy} It has become a draft of its own.` });
  }
  return note;
}

/** Says what a file is a copy of, if it is one. A copy must never publish what its original hides. */
async function describeCopy(
  folder: MarkdownFolder,
  path: string,
  described: Described,
): Promise<string | undefined> {
  if (isConflictCopy(path)) return 'This file holds the other side of a conflict.';
  const { input, provenance } = described;
  const { id } = provenance;
  if (id === undefined && input.status !== 'published') return undefined;
  const original = await findOriginal(folder.notes, path, input, Number.isSafeInteger(id) ? id : undefined);
  if (original) return `This file is a copy or an old version of the post ${quote(original.slug)}.`;
  if (id !== undefined && (await folder.mayHaveBeenPurged(id))) {
    return 'This file may be that of a post that was deleted for good.';
  }
  const isDeleted = await folder.deleted.resembles(input.content ?? '', path);
  return isDeleted ? 'This file has the text of a post that was deleted.' : undefined;
}

async function withoutTakenOrigin({ notes }: MarkdownFolder, provenance: Provenance): Promise<Provenance> {
  const isTaken = provenance.origin !== undefined && (await notes.findByKey(originKey(provenance.origin)));
  return isTaken ? { ...provenance, origin: undefined } : provenance;
}

/** A file in the folder of an earlier month is from that month. A new draft is dated when it is published. */
function dateOf(path: string, modified: string, isOld: boolean): string | undefined {
  const month = /^(\d{4})\/(0[1-9]|1[0-2])\//.exec(path)?.slice(1).join('-');
  if (month && !modified.startsWith(month)) return `${month}-01`;
  return isOld ? modified : undefined;
}
