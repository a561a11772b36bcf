import type { Clock } from '#core/clock';
import { isListed, publishedAt, type Note, type NoteChange, type NoteStore } from '#core/notes';
import type { Enqueue, JobQueue } from '#core/queue';

/** A change as the public sees it: a note that was or is hidden is absent on that side. */
export interface PublishEvent {
  before?: Note;
  after?: Note;
  /** It is back from the trash, and so not new. */
  isRestored?: boolean;
}

export interface PublishListener {
  /** Should only queue work, since the write waits for it. */
  onPublishEvent(event: PublishEvent): Promise<void>;
}

/** Turns changes to notes into the events that other sites may hear of. A scheduled note's event comes at its time. */
export class PublishEvents {
  readonly #listeners = new Set<PublishListener>();
  readonly #schedule: Enqueue<{ id: number; at: number }>;

  constructor(
    store: NoteStore,
    queue: JobQueue,
    private readonly clock: Clock,
  ) {
    this.#schedule = queue.define('go-live', {
      key: ({ id }) => String(id),
      run: async ({ id, at }) => {
        const after = await store.get(id);
        // With another date, it has been announced or has a later job.
        if (after && publishedAt(after) === at) await this.emit({ after });
      },
    });
  }

  /** Returns a function that removes the listener again. */
  addListener(listener: PublishListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  async emit({ before, after, quiet }: NoteChange): Promise<void> {
    if (quiet) return;
    const now = this.clock();
    const ifPublic = (note?: Note): Note | undefined =>
      note && isListed(note) && publishedAt(note) <= now ? note : undefined;
    const event = { before: ifPublic(before), after: ifPublic(after), isRestored: Boolean(before?.deleted) };
    if (after && isListed(after) && !event.after) {
      const at = publishedAt(after);
      await this.#schedule(`Announce post ${after.id} when it goes live`, { id: after.id, at }, at);
    }
    if (!event.before && !event.after) return;
    await Promise.all([...this.#listeners].map((listener) => listener.onPublishEvent(event)));
  }
}
