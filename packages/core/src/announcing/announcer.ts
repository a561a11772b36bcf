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
  readonly #schedule: Enqueue<{ id: number; at: number }>;

  constructor(
    readonly audiences: Set<Audience>,
    store: NoteStore,
    queue: JobQueue,
    private readonly clock: Clock,
  ) {
    this.#schedule = queue.define('go-live', {
      key: ({ id }) => String(id),
      run: async ({ id, at }) => {
        const after = await store.get(id);
        // With another date, it has been announced or has a later job.
        if (after && publishedAt(after) === at) await this.hear({ after });
      },
    });
  }

  async hear({ before, after, quiet }: NoteChange): Promise<void> {
    if (quiet) return;
    const now = this.clock();
    const ifPublic = (note?: Note): Note | undefined =>
      note && isListed(note) && publishedAt(note) <= now ? note : undefined;
    const announcement = { before: ifPublic(before), after: ifPublic(after) };
    if (after && isListed(after) && !announcement.after) {
      const at = publishedAt(after);
      await this.#schedule(`Announce note ${after.id} when it goes live`, { id: after.id, at }, at);
    }
    if (announcement.before ?? announcement.after)
      await Promise.all([...this.audiences].map((audience) => audience.tell(announcement)));
  }
}
