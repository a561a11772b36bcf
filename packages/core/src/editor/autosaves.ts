import { MINUTE } from '#core/clock';
import type { Note, NoteChange, NoteVersion } from '#core/notes';
import type { RecordStore } from '#core/records';

/** A version as the history lists it. */
export interface ListedVersion extends NoteVersion {
  /** Its place among all versions, from 1. */
  number: number;
  isAutosave: boolean;
  /** It is one of a run of autosaves, and adds nothing to those around it. */
  isFolded: boolean;
}

/** While the owner writes on, the history lists one autosave for each such stretch of time. */
const LISTED_EVERY_MS = 15 * MINUTE;
/** An autosave is listed if the next one lacks this many of its characters. */
const NOTABLE_LOSS = 100;

/** Knows which versions are autosaves, so that the history can fold most of them away. */
export class Autosaves {
  /** The records hold a mark for each autosave, by the note's id. */
  constructor(private readonly records: RecordStore<string[]>) {}

  /** Says how this version was saved. Saving an autosave by hand makes it a real version. */
  async record(note: Note, isAutosave: boolean): Promise<void> {
    const mark = markOf(note);
    const key = String(note.id);
    if (isAutosave) {
      await this.records.update(key, (marks = []) => [...marks, mark]);
    } else if ((await this.records.get(key))?.includes(mark)) {
      await this.records.update(key, (marks) => marks?.filter((other) => other !== mark));
    }
  }

  /** The note's earlier versions, oldest first. */
  async list(note: Note, versions: NoteVersion[]): Promise<ListedVersion[]> {
    const marks = new Set(await this.records.get(String(note.id)));
    let listedAt = versions[0]?.replacedAt ?? 0;
    return versions.map((version, i) => {
      const next = versions[i + 1]?.note ?? note;
      const isAutosave = marks.has(markOf(version.note));
      const isFolded =
        isAutosave &&
        marks.has(markOf(next)) &&
        version.replacedAt - listedAt < LISTED_EVERY_MS &&
        !losesMuch(version.note, next);
      if (!isFolded) listedAt = version.replacedAt;
      return { ...version, number: i + 1, isAutosave, isFolded };
    });
  }

  async onNoteChange({ before, after }: NoteChange): Promise<void> {
    if (before && !after) await this.records.delete(String(before.id));
  }
}

/** Not the number alone, since a note that is moved to another storage starts again at version 1. */
function markOf({ version, contentHash }: Note): string {
  return `${version}:${contentHash.slice(0, 8)}`;
}

/** Whether a field was emptied, or a good part of the text taken out or typed over. */
function losesMuch(before: Note, after: Note): boolean {
  if (Object.keys(before.properties).some((name) => !Object.hasOwn(after.properties, name))) return true;
  if (after.content.startsWith(before.content)) return false;
  const kept = new Set(after.content.split(/\s+/));
  const words = before.content.split(/\s+/);
  const lost = words.filter((word) => !kept.has(word)).join('').length;
  const shrinkage = before.content.length - after.content.length;
  return Math.max(lost, shrinkage) >= Math.min(NOTABLE_LOSS, before.content.length / 2);
}
