import { hidesSomething, type NoteStore } from '#core/notes';
import type { RecordStore } from '#core/records';

export interface Notice {
  /** The note that was kept hidden. Without one, the notice is that the database was lost. */
  noteId?: number;
  reason: string;
}

const PREFIX = 'notice/';
export const DATABASE_NOTICE = 'database';

/** Messages about what the folder has decided on its own. The dashboard shows each until the owner dismisses it. */
export class FolderNotices {
  constructor(
    private readonly records: RecordStore<Notice>,
    private readonly notes: NoteStore,
  ) {}

  /** Adds a notice, unless the note has one already: the first tells how the matter began. */
  async add(notice: Notice): Promise<void> {
    await this.records.update(PREFIX + (notice.noteId ?? DATABASE_NOTICE), (first) => first ?? notice);
  }

  get(key: string): Promise<Notice | undefined> {
    return this.records.get(PREFIX + key);
  }

  async dismiss(key: string): Promise<void> {
    await this.records.delete(PREFIX + key);
  }

  /** The open notices. One about a note is dismissed once the note is public or deleted. */
  async list(): Promise<{ notice: string; file: string; reason: string }[]> {
    const notices = [];
    for (const [key, { noteId, reason }] of await this.records.list(PREFIX)) {
      const notice = key.slice(PREFIX.length);
      const note = noteId === undefined ? undefined : await this.notes.get(noteId);
      if (noteId === undefined) notices.push({ notice, file: 'The database', reason });
      else if (!note || note.deleted || !hidesSomething(note, Date.now())) await this.dismiss(notice);
      else notices.push({ notice, file: `notes/${note.file?.path}`, reason });
    }
    return notices;
  }
}
