import { DAY, MINUTE, SECOND, type Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import type { Log } from '#core/log';
import { isPublic, publishedAt, type Note } from '#core/notes';
import type { Channel, Identity, LedgerEntry } from '#core/publishing';
import type { JobQueue } from '#core/queue';
import type { ResponseService } from '#core/responses';
import type { Followers } from '../account/followers.js';
import type { Addresses } from '../addresses.js';
import type { KnownActors } from '../remote/known-actors.js';
import { publicInboxOf } from '../remote/remote-actor.js';
import type { Deliveries } from './deliveries.js';
import { targetUrlsOf, type LinkFinder } from './link-finder.js';
import {
  activityTypeOf,
  entryOf,
  type Links,
  type OwnPosts,
  type PostRecord,
  type Sent,
} from './own-posts.js';
import { recipientsOf, type PostWriter } from './post-writer.js';

const MAX_HOLD = 5 * MINUTE;

interface PublisherParts {
  addresses: Addresses;
  identity: Identity;
  followers: Followers;
  ownPosts: OwnPosts;
  writer: PostWriter;
  linkFinder: LinkFinder;
  deliveries: Deliveries;
  actors: KnownActors;
  responses: ResponseService;
  queue: JobQueue;
  clock: Clock;
  log: Log;
}

type Entry = PostRecord & LedgerEntry;

/** The channel to the fediverse. It queues the Create, Update or Delete that other servers lack. */
export class Publisher implements Channel<Entry> {
  readonly name = 'fediverse';
  readonly audience = 'the fediverse';

  constructor(private readonly parts: PublisherParts) {
    // Data format 2 queued its work as this kind.
    parts.queue.define<{ noteId: number }>('fediverse-post', {
      key: ({ noteId }) => String(noteId),
      run: ({ noteId }) => this.#bringUpToDate(noteId),
      isOutgoing: true,
    });
  }

  /** Followers get a post when it becomes public, and not one from before the account when it is edited. */
  wants({ before, after }: { before?: Note; after: Note }): boolean {
    const now = this.parts.clock();
    const isNew = !before || (!before.deleted && !isPublic(before, now));
    return isNew && !after.page && !isImported(after, now);
  }

  async entry(noteId: number): Promise<Entry | undefined> {
    const record = await this.parts.ownPosts.record(noteId);
    return record && entryOf(record);
  }

  async entries(): Promise<Entry[]> {
    return (await this.parts.ownPosts.records()).map(entryOf);
  }

  hasNews(note: Note, entry?: Entry): boolean {
    const { wish } = note;
    if (entry && hasEnded(entry, note.page ? undefined : note)) return true;
    if (!wish) {
      return (
        entry?.sent !== undefined && entry.wishId === undefined && entry.sent.noteUpdated !== note.updated
      );
    }
    const isMeantForIt = wish.channels.includes(this.name) || (entry !== undefined && !entry.isOnlyFetched);
    return isMeantForIt && wish.id !== undefined && wish.id !== entry?.wishId;
  }

  async send(note: Note): Promise<void> {
    const { ownPosts } = this.parts;
    if (note.wish?.channels.includes(this.name)) await ownPosts.enrol(note.id);
    await this.#bringUpToDate(note.id);
    await ownPosts.markDone(note.id, note.wish?.id);
  }

  withdraw(noteId: number): Promise<void> {
    return this.#bringUpToDate(noteId);
  }

  async #bringUpToDate(noteId: number): Promise<void> {
    const { ownPosts, linkFinder, addresses } = this.parts;
    let record = await ownPosts.record(noteId);
    const note = await ownPosts.shown(noteId);
    const type = note && !note.origin ? activityTypeOf(note) : undefined;
    if (record && hasEnded(record, note)) record = await this.#withdraw(record);
    if (!record || record.isOnlyFetched || !note || !type) return;

    const { links, failures, isTargetBusy } = await linkFinder.find(note, type, record.sent);
    const { heldSince = this.parts.clock() } = record;
    // No edit can put a reply into its thread later, so it waits a little for a server that is only busy.
    if (isTargetBusy && !record.sent && this.parts.clock() - heldSince < MAX_HOLD) {
      await ownPosts.save({ ...record, heldSince });
      throw failures[0];
    }
    // A like or a repost of any other page stays out of timelines.
    if (type === 'Create' || links.target) {
      const home = record.sent ? this.#homeOf(record) : addresses.site.home;
      const current = { ...record, ...ownPosts.idOf(note, record), home, publicAt: publishedAt(note) };
      const sent = await this.#nextSent(current, note, type, links);
      await ownPosts.save({ ...current, sent });
      await this.#queueFor(current, sent);
    }
    // The followers have it. A later try reaches those whose server is down now.
    if (failures.length > 0) throw failures[0];
  }

  /** Data format 2 did not record where a post was sent from. That was the site's first known address. */
  #homeOf({ home, sent }: PostRecord): string | undefined {
    return home ?? (sent && this.parts.addresses.site.past.homes[0]?.home);
  }

  /** Whether the post may have been delivered between a snapshot and its restore. Nobody can be asked about that. */
  #mayHaveGone(note: Note): boolean {
    const { gap, restores = [] } = this.parts.identity.record ?? {};
    const restore = restores.at(-1);
    const isFromSnapshot =
      restore !== undefined && note.id < restore.firstId && note.wish?.restore !== restore.mark;
    return isFromSnapshot && gap !== undefined && publishedAt(note) <= gap.until;
  }

  async #nextSent(record: PostRecord, note: Note, type: Sent['type'], links: Links): Promise<Sent> {
    const { writer, followers, clock, log } = this.parts;
    const { sent } = record;
    const fingerprint =
      type === 'Create' ? sha256(JSON.stringify(await writer.object(note, record, links))) : '';
    const inboxes = [
      ...new Set([...(sent?.inboxes ?? []), ...recipientsOf(links).map(({ inbox }) => inbox)]),
    ];
    const current = { ...links, type, fingerprint, inboxes, noteUpdated: note.updated };
    if (!sent) {
      // All who follow now get it, whatever the clock showed when they came.
      const [newest] = await followers.list();
      const at = Math.max(clock(), newest?.since ?? 0);
      if (!this.#mayHaveGone(note)) return { ...current, at, unqueued: { create: true, createFor: inboxes } };
      log.warn(
        { id: note.id },
        'This post may have reached your followers before the restore, so it is not sent again',
      );
      return { ...current, at };
    }
    if (fingerprint === sent.fingerprint) return { ...sent, ...current };

    // Receivers go by whole seconds, and ignore an edit that is not later than the last.
    const updatedAt = Math.max(clock(), Math.max(sent.updatedAt ?? 0, publishedAt(note)) + SECOND);
    const newcomers = inboxes.filter((inbox) => !sent.inboxes.includes(inbox));
    const createFor = [...(sent.unqueued?.createFor ?? []), ...newcomers];
    return { ...sent, ...current, updatedAt, unqueued: { ...sent.unqueued, update: true, createFor } };
  }

  async #queueFor(record: PostRecord, { unqueued, ...sent }: Sent): Promise<void> {
    const { deliveries, ownPosts } = this.parts;
    if (!unqueued) return;
    const { noteId, generation, mark, home } = record;
    const post = { noteId, generation, mark, home };
    const { create, update, createFor } = unqueued;
    // Those who began to follow later never got it, and would show an Update as a new post.
    const followers = sent.type === 'Like' ? [] : await deliveries.followersInboxes(sent.at);
    await deliveries.to([...(create ? followers : []), ...createFor], `post ${noteId}`, { post });
    if (update) {
      const others = sent.inboxes.filter((inbox) => !createFor.includes(inbox));
      const responders = await this.#respondersTo(noteId);
      const blocked = await this.parts.responses.blockedAmong(responders);
      const inboxes = [
        ...followers,
        ...others,
        ...(await this.#inboxesOf(responders.filter((id) => !blocked.has(id)))),
      ];
      await deliveries.to(inboxes, `the edit of post ${noteId}`, { post, isUpdate: true });
    }
    await ownPosts.save({ ...record, heldSince: undefined, sent });
  }

  /** Resolves with the record of the post's next generation. */
  async #withdraw(record: PostRecord): Promise<PostRecord> {
    const { deliveries, writer, ownPosts } = this.parts;
    const { noteId, generation, mark, sent, isOnlyFetched } = record;
    await ownPosts.save({ ...record, isWithdrawn: true });
    const post = { noteId, generation, mark, home: this.#homeOf(record) };
    const followers = sent && sent.type !== 'Like' ? await deliveries.followersInboxes() : [];
    const inboxes = [
      ...followers,
      ...(sent?.inboxes ?? []),
      ...(await this.#inboxesOf(await this.#respondersTo(noteId))),
    ];
    await deliveries.to(inboxes, `the removal of post ${noteId}`, {
      post,
      activity: writer.withdrawal(post, sent),
    });
    const next = { noteId, generation: generation + 1, isOnlyFetched };
    await ownPosts.save(next);
    return next;
  }

  /** Whoever has responded to a post has it on their server, whether or not they follow. */
  async #respondersTo(noteId: number): Promise<string[]> {
    return (await this.parts.responses.allUnder(noteId)).flatMap(({ account }) => account ?? []);
  }

  async #inboxesOf(accounts: string[]): Promise<string[]> {
    return (await this.parts.actors.getMany(accounts)).map(publicInboxOf);
  }
}

/** Whether what other servers have of a post must be taken back. `note` is absent if it is not public. */
function hasEnded(record: PostRecord, note?: Note): boolean {
  const { sent, isWithdrawn } = record;
  if (isWithdrawn) return true;
  return note ? sent !== undefined && !isStill(sent, note) : entryOf(record).isOut;
}

/** Whether a note is still the kind of thing that was sent. A like of another post is another like, and so for a reply. */
function isStill({ type, target }: Sent, note: Note): boolean {
  if (note.origin || activityTypeOf(note) !== type) return false;
  return !target || targetUrlsOf(note, type).includes(target.url);
}

/** Old posts whose files are copied into the notes folder are an import in all but name. */
function isImported(note: Note, now: number): boolean {
  const isNewFile = note.version === 1 && note.file?.edited;
  return note.origin !== undefined || Boolean(isNewFile && now - publishedAt(note) > 7 * DAY);
}
