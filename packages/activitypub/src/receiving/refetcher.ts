import { hasCode } from '#core/errors';
import type { Enqueue, JobQueue } from '#core/queue';
import { hostOf, siteOf, type ResponseService } from '#core/responses';
import { hasType, idOf, idsOf, isSameOrigin } from '../json.js';
import type { KnownActors } from '../remote/known-actors.js';
import type { SignedClient } from '../remote/signed-client.js';
import type { ReceivedPosts } from './received-posts.js';

interface RefetcherParts {
  client: SignedClient;
  actors: KnownActors;
  received: ReceivedPosts;
  responses: ResponseService;
  queue: JobQueue;
}

/** Asks an object's own server about it, when all that we have is its id or somebody else's word. */
export class Refetcher {
  readonly #enqueue: Enqueue<{ id: string }>;

  constructor(private readonly parts: RefetcherParts) {
    this.#enqueue = parts.queue.define('fediverse-fetch', {
      key: ({ id }) => id,
      run: ({ id }) => this.#refetch(id),
      strangers: { what: 'posts to fetch', siteOf: ({ id }) => siteOf(hostOf(id)) },
    });
  }

  async plan(object: unknown): Promise<void> {
    const id = idOf(object);
    if (id && !(await this.parts.responses.isBlocked(id))) await this.#enqueue(`Fetch ${id}`, { id });
  }

  async #refetch(url: string): Promise<void> {
    const { client, actors, received } = this.parts;
    try {
      const { id, document } = await client.get(url);
      if (hasType(document, 'Tombstone')) return await this.#remove(url);
      const authorId = idsOf(document.attributedTo).find((one) => isSameOrigin(one, id));
      if (authorId) {
        await received.takePost(
          document,
          (await actors.get(authorId)) ?? (await actors.fetch(authorId)),
          true,
        );
      }
    } catch (error) {
      if (!hasCode(error, 'gone', 'not_found')) throw error;
      // A server also says "not found" of an account or a private post that it only keeps from us.
      if (hasCode(error, 'gone') || (await received.get(url))?.isPrivate === false) await this.#remove(url);
    }
  }

  async #remove(id: string): Promise<void> {
    const { actors, received } = this.parts;
    const actor = await actors.get(id);
    if (actor) await received.removeActor(actor);
    const known = await received.get(id);
    // A like's id often has nothing to fetch, so only a post can be found to be gone.
    if (known?.source === id) await received.remove(id, known.actor);
  }
}
