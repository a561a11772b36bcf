import { SECOND, type Clock } from '#core/clock';
import type { Enqueue, JobQueue } from '#core/queue';
import type { Avatars, ResponseService } from '#core/responses';

/** The responses to a post that arrive within one such period are shown together. */
const PERIOD = 3 * SECOND;

interface Batch {
  noteId: number;
  /** When the period ends. */
  until: number;
}

/** Shows new likes and fetches their authors' photos in batches, so that a popular post keeps its cached page. */
export class PageUpdates {
  readonly #enqueueShowing: Enqueue<Batch>;
  readonly #enqueuePhotos: Enqueue<Batch>;

  constructor(
    queue: JobQueue,
    private readonly responses: ResponseService,
    private readonly avatars: Avatars,
    private readonly clock: Clock,
  ) {
    const key = ({ noteId, until }: Batch): string => `${noteId} ${until}`;
    this.#enqueueShowing = queue.define('fediverse-show', { key, run: (batch) => this.#show(batch) });
    // A kind of its own, so that a slow photo holds up no like.
    this.#enqueuePhotos = queue.define('fediverse-photos', { key, run: (batch) => this.#fetchPhotos(batch) });
  }

  /** A response that was stored after its period had ended waits for the next one. */
  plan(noteId: number, receivedAt: number): Promise<void> {
    const until = endOfPeriod(receivedAt);
    return this.#enqueueShowing(
      `Show new responses to post ${noteId}`,
      { noteId, until },
      endOfPeriod(this.clock()),
    );
  }

  async #show(batch: Batch): Promise<void> {
    await this.responses.showChanges(batch.noteId);
    await this.#enqueuePhotos(`Fetch the photos of those who responded to post ${batch.noteId}`, batch);
  }

  async #fetchPhotos({ noteId, until }: Batch): Promise<void> {
    const faceless = (await this.responses.allUnder(noteId)).filter(
      ({ account, avatar, status, receivedAt }) =>
        account && !avatar && ['waiting', 'approved'].includes(status) && endOfPeriod(receivedAt) === until,
    );
    let hasChanged = false;
    for (const response of faceless) {
      const avatar = await this.avatars.keep(response.post.author.photo);
      if (!avatar) continue;
      await this.responses.setAvatar(response, avatar);
      hasChanged = true;
    }
    if (hasChanged) await this.responses.showChanges(noteId);
  }
}

function endOfPeriod(time: number): number {
  return (Math.floor(time / PERIOD) + 1) * PERIOD;
}
