import type { Described } from '#core/documents';
import { invalid } from '#core/errors';
import { applyInput, keepHidden, showsMore, type Note, type NoteFile, type NoteInput } from '#core/notes';
import { withValues, type Properties } from '#core/properties';
import { formatTime } from '#core/time';
import { timesHiddenAfter, timesHiddenOf } from '../notes/times-hidden.js';
import { describe, fileOf, type ChangedFile, type SyncContext } from './changed-file.js';
import { checkNoHiddenText } from './hidden-text.js';
import { readChangedFile } from './read-note-file.js';

const STAYS_HIDDEN =
  'This file asked for its post to be more visible, but may be older than the last time the post was hidden. Its text was taken in, and the post stays hidden. To show it, use the editor.';

/** Updates a note from its file, which has changed or moved. */
export async function applyEdit(
  context: SyncContext,
  note: Note,
  old: NoteFile,
  changed: ChangedFile,
): Promise<Note> {
  const { folder, notes, timeZone } = context;
  // A deleted note remembers the path that it will go back to.
  const path = changed.folder === 'notes' ? changed.path : old.path;
  if (changed.hash === old.hash) {
    return notes.update(note.id, {}, { ifVersion: note.version, file: { ...old, path } });
  }

  const document = readChangedFile(changed.bytes, note);
  const described = describe(document, timeZone, propertiesFromFile(note, old));
  const headerId = described.provenance.id ?? note.id;
  // A copy has the header of its original until it is given its own.
  if (headerId !== note.id && !old.outdated) {
    throw invalid(`The file has the front matter of post ${headerId}, so post ${note.id} stays as it is.`);
  }

  const now = Date.now();
  const isCurrent = headerId === note.id && isFromAfterLastHiding(described, note);
  const wanted = toInput(described.input, document.isOwn, note, old);
  const isRefused = !isCurrent && showsMore(wanted, note, now);
  const input = isCurrent ? wanted : { ...keepHidden(wanted, note, now), slug: undefined };
  const edited = applyInput(note, input, formatTime(now, timeZone), timeZone);
  await checkNoHiddenText(folder, note, edited);

  const timesHidden = Math.max(timesHiddenAfter(note, edited), (isCurrent && described.timesHidden) || 0);
  const file = { ...fileOf(changed, document, described), path, timesHidden };
  const isComplete = !document.isOwn || (wanted.status !== undefined && wanted.visibility !== undefined);
  if (document.fields && (!isCurrent || !isComplete || timesHidden !== (described.timesHidden ?? 0))) {
    file.outdated = true;
  }
  // The file that hid a note gets the new count at once, if nobody is writing it, so that it can show the note again.
  if (timesHidden > timesHiddenOf(note) && changed.isClosed && folder.files.hasFrontMatter) {
    file.edited = undefined;
  }

  if (isRefused) await folder.notices.add({ noteId: note.id, reason: STAYS_HIDDEN });
  return notes.update(note.id, input, { ifVersion: note.version, file });
}

function isFromAfterLastHiding({ input, provenance, timesHidden = 0 }: Described, note: Note): boolean {
  if (timesHidden >= timesHiddenOf(note)) return true;
  // Data format 1 had no count, but wrote the time of an app's last change.
  const hasSameTime = input.updated !== undefined && input.updated === note.updated;
  return note.file?.timesHidden === undefined && provenance.id === note.id && hasSameTime;
}

/** The properties of a note that its file's front matter has set. */
function propertiesFromFile({ properties }: Note, file: NoteFile): Properties {
  if (!file.frontMatter) return {};
  const entries = Object.entries(properties);
  return Object.fromEntries(entries.filter(([name]) => file.properties?.includes(name) ?? true));
}

/** What to set on the note. Whatever the file leaves out stays as it is, except for a flag that it had set. */
function toInput(input: NoteInput, isOwn: boolean, note: Note, old: NoteFile): NoteInput {
  // The time in the header is that of an earlier change, unless the owner has moved it on.
  const isLater =
    input.updated !== undefined && Date.parse(input.updated) > Date.parse(note.updated ?? '1970');
  const result = { ...input, updated: isLater ? input.updated : undefined };
  for (const flag of old.flags ?? []) result[flag] ??= false;
  if (isOwn || !input.properties) return result;

  // Another tool's front matter holds only a part of what a note has.
  const setBefore = old.frontMatter === 'other' ? (old.properties ?? ['name', 'category']) : [];
  const removed = Object.fromEntries(setBefore.map((name) => [name, []]));
  return { ...result, properties: withValues(note.properties, { ...removed, ...input.properties }) };
}
