import type { Clock } from '../clock.js';
import type { NoteChange } from '../notes/note-service.js';
import type { NoteStore } from '../notes/note-store.js';
import { publishedAt, type Note } from '../notes/note.js';
import { isListed } from '../notes/visibility.js';
import type { Enqueue, JobQueue } from '../queue/job-queue.js';

/** A change as the public sees it: a note that was or is hidden is absent on that side. */
export interface Announcement {
  before?: Note;
  after?: Note;
}

export interface Audience {
  /** Should only queue work, since the write waits for it. */
  tell(announcement: Announcement): Promise<void>;
}

/** Decides what other sites get to hear of, and when. */
export class Announcer {
  readonly #schedule: Enqueue<number>;

  constructor(
    private readonly audiences: Audience[],
    store: NoteStore,
    queue: JobQueue,
    private readonly clock: Clock,
  ) {
    this.#schedule = queue.define('go-live', async (id: number) => this.hear({ after: await store.get(id) }));
  }

  async hear({ before, after, quiet }: NoteChange): Promise<void> {
    if (quiet) return;
    const now = this.clock();
    const ifPublic = (note?: Note): Note | undefined =>
      note && isListed(note) && publishedAt(note) <= now ? note : undefined;
    const announcement = { before: ifPublic(before), after: ifPublic(after) };
    if (after && isListed(after) && !announcement.after) {
      await this.#schedule(`Announce note ${after.id} when it goes live`, after.id, publishedAt(after));
    }
    if (announcement.before ?? announcement.after)
      await Promise.all(this.audiences.map((audience) => audience.tell(announcement)));
  }
}
