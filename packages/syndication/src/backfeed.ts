import { DAY, MINUTE, type Clock } from '#core/clock';
import { hasCode } from '#core/errors';
import type { Syndicator } from '#core/publishing';
import type { Enqueue, JobQueue } from '#core/queue';
import type { Avatars, ResponseService } from '#core/responses';
import { isAccount, type FoundResponse } from './account.js';
import { copyKeyOf, type Copies, type CopyId } from './copies.js';

const FIRST_WAIT = 5 * MINUTE;
const WATCHED_FOR = 365 * DAY;

interface BackfeedOptions {
  syndicators: Syndicator[];
  copies: Copies;
  responses: ResponseService;
  avatars: Avatars;
  queue: JobQueue;
  clock: Clock;
}

/** Brings the replies, likes and reposts of a copy back to its note, and removes those that have vanished. */
export class Backfeed {
  readonly #enqueue: Enqueue<CopyId>;

  constructor(private readonly options: BackfeedOptions) {
    this.#enqueue = options.queue.define<CopyId>('backfeed', {
      key: copyKeyOf,
      run: (copyId) => this.#look(copyId),
      isOutgoing: true,
    });
  }

  /** Plans the next look at a copy. The wait is half of the copy's age, so a year takes about thirty looks. */
  async watch({ id, uid }: CopyId, age = 0): Promise<void> {
    const { syndicators, clock } = this.options;
    if (age > WATCHED_FOR || !isAccount(syndicators.find((service) => service.uid === uid))) return;
    const title = `Look for responses to post ${id} on ${uid}`;
    await this.#enqueue(title, { id, uid }, clock() + Math.max(FIRST_WAIT, Math.round(age / 2)));
  }

  async #look(copyId: CopyId): Promise<void> {
    const { syndicators, copies, responses, clock } = this.options;
    const account = syndicators.find(({ uid }) => uid === copyId.uid);
    const { url, firstTriedAt = 0 } = (await copies.adopt(copyId)) ?? {};
    if (!url || !isAccount(account)) return;
    // Planned first, so that a look that fails does not end the watch.
    await this.watch(copyId, clock() - firstTriedAt);

    const found = await account.responsesTo(url);
    // Every source starts with the copy's address, so no service can touch a response that came another way.
    const bySource = new Map(
      (await this.#withoutOwnCopies(found.responses)).map((one) => [
        `${url}#${encodeURIComponent(one.id)}`,
        one,
      ]),
    );
    const known = (await responses.allUnder(copyId.id)).filter(({ source }) => source.startsWith(`${url}#`));
    for (const { source, post, status } of known) {
      const now = bySource.get(source);
      if (!now && found.isWhole) await responses.withdraw(copyId.id, source);
      if (status === 'deleted' || JSON.stringify(now?.post) === JSON.stringify(post)) bySource.delete(source);
    }
    await this.#save(copyId.id, bySource);
  }

  /** The owner's follow-up is on the site already, and is no news. */
  async #withoutOwnCopies(found: FoundResponse[]): Promise<FoundResponse[]> {
    if (!found.some(({ post }) => post.type === 'reply')) return found;
    const own = new Set((await this.options.copies.list()).map(({ url }) => url));
    return found.filter(({ post }) => !own.has(post.url));
  }

  async #save(noteId: number, bySource: Map<string, FoundResponse>): Promise<void> {
    const { responses, avatars, clock } = this.options;
    const fullHosts = new Set<string>();
    for (const [source, { host, post }] of bySource) {
      // What is past a limit comes with a later look. Until then, its avatar is not worth fetching.
      const avatar = fullHosts.has(host) ? undefined : await avatars.keep(post.author.photo);
      try {
        await responses.save({ noteId, source, host, post, avatar, receivedAt: clock() });
      } catch (error) {
        if (!hasCode(error, 'too_many_requests')) throw error;
        fullHosts.add(host);
      }
    }
  }
}
