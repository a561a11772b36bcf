import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { hasCode, invalid, quote } from '#core/errors';
import { isListed, isOpen, type Note, type NoteService } from '#core/notes';
import { valuesOf, withValues } from '#core/properties';
import type { PublishEvent, PublishListener, Syndicator } from '#core/publishing';
import type { Enqueue, JobQueue } from '#core/queue';
import type { RecordStore } from '#core/records';
import type { SiteUrls } from '#core/site-urls';
import { isAccount, type Attempt } from './account.js';
import type { Backfeed } from './backfeed.js';
import { copyKeyOf, type Copy, type CopyId } from './copies.js';
import type { NoteDescriber } from './note-describer.js';

interface CrossposterOptions {
  syndicators: Syndicator[];
  notes: NoteService;
  describer: NoteDescriber;
  backfeed: Backfeed;
  copies: RecordStore<Copy>;
  queue: JobQueue;
  urls: SiteUrls;
  clock: Clock;
}

/**
 * Copies public posts to the services that they ask for, once each, and removes the copies of a post that is deleted
 * or hidden. A page is never copied.
 */
export class Crossposter implements PublishListener {
  readonly #enqueueCopy: Enqueue<{ id: number; uid: string }>;
  readonly #enqueueRemoval: Enqueue<CopyId>;

  constructor(private readonly options: CrossposterOptions) {
    const { queue } = options;
    this.#enqueueCopy = queue.define('crosspost', {
      key: copyKeyOf,
      run: ({ id, uid }) => this.#copy(id, uid),
    });
    this.#enqueueRemoval = queue.define<CopyId>('remove-copy', {
      key: copyKeyOf,
      run: (copyId) => this.#remove(copyId),
    });
  }

  async onPublishEvent({ before, after }: PublishEvent): Promise<void> {
    const note = after ?? before;
    // A note that returns from the trash may still name a copy that was removed.
    if (note && !(before && after)) {
      for (const { uid } of this.options.syndicators.filter(isAccount)) {
        const copyId = this.#copyIdOf(note, uid);
        if (await this.options.copies.get(copyId.key)) await this.#planRemoval(copyId);
      }
    }
    if (!after || after.page) return;
    for (const uid of after.syndicateTo ?? []) {
      await this.#enqueueCopy(`Copy post ${after.id} to ${uid}`, { id: after.id, uid });
    }
  }

  async #copy(id: number, uid: string): Promise<void> {
    const { notes, describer, backfeed, copies, urls, clock } = this.options;
    const syndicator = this.#syndicator(uid);
    const note = await notes.as('owner').get(id);
    if (note.page || !this.#isPublic(note) || !note.syndicateTo?.includes(uid)) return;

    const copyId = this.#copyIdOf(note, uid);
    const earlier = (await copies.get(copyId.key)) ?? {};
    // The link back is how a retry knows an earlier copy, so it does not follow a change of slug.
    const copy = { firstTriedAt: clock(), permalink: urls.note(note), ...earlier };
    const isRetry = earlier.firstTriedAt !== undefined;
    if (!isRetry) await copies.put(copyId.key, copy);
    const url =
      earlier.url ??
      (await syndicator.publish({
        ...(await describer.describe(note)),
        ...attemptOf(copyId, copy),
        isRetry,
      }));
    await copies.put(copyId.key, { ...copy, url });

    // It may have been hidden while the service was answering.
    const current = await this.#find(id);
    if (!this.#isPublic(current) && isAccount(syndicator)) return this.#planRemoval(copyId);
    if (!earlier.url) await backfeed.watch(copyId);
    const record = ({ properties, syndicateTo = [] }: Note): object => ({
      properties: { ...properties, syndication: [...new Set([...valuesOf(properties, 'syndication'), url])] },
      syndicateTo: syndicateTo.filter((other) => other !== uid),
    });
    await notes.update(id, record, { quiet: true });
  }

  #planRemoval(copyId: CopyId): Promise<void> {
    return this.#enqueueRemoval(`Remove the copy of post ${copyId.id} from ${copyId.uid}`, copyId);
  }

  /** Removes the copy unless the note is public by now, and then the note's links to removed copies. */
  async #remove(copyId: CopyId): Promise<void> {
    const { notes, copies } = this.options;
    const account = this.#syndicator(copyId.uid);
    const { firstTriedAt, permalink, url, removed = [] } = (await copies.get(copyId.key)) ?? {};
    if (firstTriedAt && permalink && isAccount(account) && !this.#isPublic(await this.#find(copyId.id))) {
      // A service may have taken the post without our hearing of it.
      const found = url ?? (await account.findCopy(attemptOf(copyId, { firstTriedAt, permalink, removed })));
      if (found) {
        await account.remove(found);
        removed.push(found);
      }
      await copies.put(copyId.key, { removed });
    }

    const note = await this.#find(copyId.id);
    if (!note || note.deleted || removed.length === 0) return;
    const unlink = ({ properties }: Note): object => {
      const syndication = valuesOf(properties, 'syndication').filter(
        (link) => !removed.some((old) => old === link),
      );
      return { properties: withValues(properties, { syndication }) };
    };
    await notes.update(note.id, unlink, { quiet: true });
  }

  #syndicator(uid: string): Syndicator {
    const syndicator = this.options.syndicators.find((known) => known.uid === uid);
    if (!syndicator) throw invalid(`${quote(uid)} is not a service that this site is set up to post to.`);
    return syndicator;
  }

  #copyIdOf(note: Note, uid: string): CopyId {
    return { id: note.id, uid, key: sha256(`${this.options.urls.feedId(note)} ${note.id} ${uid}`) };
  }

  #isPublic(note?: Note): boolean {
    return note !== undefined && isListed(note) && isOpen(note, this.options.clock());
  }

  /** Undefined for a note that has been purged. */
  async #find(id: number): Promise<Note | undefined> {
    try {
      return await this.options.notes.as('owner').get(id);
    } catch (error) {
      if (hasCode(error, 'not_found')) return undefined;
      throw error;
    }
  }
}

/** A copy that follows a removed one has a key of its own, or the service would take it for the old one. */
function attemptOf({ key }: CopyId, copy: Copy & { firstTriedAt: number; permalink: string }): Attempt {
  const { firstTriedAt, permalink, removed = [] } = copy;
  return { url: permalink, firstTriedAt, key: removed.length > 0 ? sha256(`${key} ${removed.length}`) : key };
}
