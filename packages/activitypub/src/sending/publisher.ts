import { DAY, MINUTE, SECOND, type Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { publishedAt, type Note } from '#core/notes';
import type { PublishEvent, PublishListener } from '#core/publishing';
import type { Enqueue, JobQueue } from '#core/queue';
import type { ResponseService } from '#core/responses';
import type { KnownActors } from '../remote/known-actors.js';
import { publicInboxOf } from '../remote/remote-actor.js';
import type { Deliveries } from './deliveries.js';
import { targetUrlsOf, type LinkFinder } from './link-finder.js';
import { activityTypeOf, type Links, type OwnPosts, type PostRecord, type Sent } from './own-posts.js';
import { recipientsOf, type PostWriter } from './post-writer.js';

const MAX_HOLD = 5 * MINUTE;

interface PublisherParts {
  ownPosts: OwnPosts;
  writer: PostWriter;
  linkFinder: LinkFinder;
  deliveries: Deliveries;
  actors: KnownActors;
  responses: ResponseService;
  queue: JobQueue;
  clock: Clock;
}

/**
 * Keeps the fediverse in step with the site's posts. One job for each note compares it with what was sent, and
 * queues the Create, Update or Delete that is missing.
 */
export class Publisher implements PublishListener {
  readonly #enqueue: Enqueue<{ noteId: number }>;

  constructor(private readonly parts: PublisherParts) {
    this.#enqueue = parts.queue.define('fediverse-post', {
      key: ({ noteId }) => String(noteId),
      run: ({ noteId }) => this.#bringUpToDate(noteId),
      // It may wait for other servers, which must not hold up the next post.
      atOnce: 16,
    });
  }

  async onPublishEvent({ before, after, isRestored }: PublishEvent): Promise<void> {
    const { ownPosts, clock } = this.parts;
    const note = after ?? before;
    if (!note) return;
    const isNews = !before && !isRestored && !note.page && !isImported(note, clock());
    if (isNews) await ownPosts.enrol(note.id);
    if (isNews || (await ownPosts.record(note.id))) await this.#plan(note.id);
  }

  /** Looks for sent posts that were edited or hidden while the account was off, or by a command. */
  async catchUp(signal: AbortSignal): Promise<void> {
    const { ownPosts } = this.parts;
    for (const { noteId, sent, isOnlyFetched, generation } of await ownPosts.records()) {
      if (signal.aborted) return;
      if (!sent && !(isOnlyFetched && generation === 0)) continue;
      const note = await ownPosts.shown(noteId);
      if (!note || (sent && note.updated !== sent.noteUpdated)) await this.#plan(noteId);
    }
  }

  #plan(noteId: number): Promise<void> {
    return this.#enqueue(`Tell the fediverse of post ${noteId}`, { noteId });
  }

  async #bringUpToDate(noteId: number): Promise<void> {
    const { ownPosts, linkFinder } = this.parts;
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
      const sent = await this.#nextSent(record, note, type, links);
      await ownPosts.save({ ...record, sent });
      await this.#queueFor(record, sent);
    }
    // The followers have it. A later try reaches those whose server is down now.
    if (failures.length > 0) throw failures[0];
  }

  async #nextSent(record: PostRecord, note: Note, type: Sent['type'], links: Links): Promise<Sent> {
    const { writer, clock } = this.parts;
    const { sent } = record;
    const fingerprint =
      type === 'Create' ? sha256(JSON.stringify(await writer.object(note, record, links))) : '';
    const inboxes = [
      ...new Set([...(sent?.inboxes ?? []), ...recipientsOf(links).map(({ inbox }) => inbox)]),
    ];
    const current = { ...links, type, fingerprint, inboxes, noteUpdated: note.updated };
    if (!sent) return { ...current, at: clock(), unqueued: { create: true, createFor: inboxes } };
    if (fingerprint === sent.fingerprint) return { ...sent, ...current };

    // Receivers go by whole seconds, and ignore an edit that is not later than the last.
    const updatedAt = Math.max(clock(), Math.max(sent.updatedAt ?? 0, publishedAt(note)) + SECOND);
    const newcomers = inboxes.filter((inbox) => !sent.inboxes.includes(inbox));
    const createFor = [...(sent.unqueued?.createFor ?? []), ...newcomers];
    return { ...sent, ...current, updatedAt, unqueued: { ...sent.unqueued, update: true, createFor } };
  }

  async #queueFor({ noteId, generation }: PostRecord, { unqueued, ...sent }: Sent): Promise<void> {
    const { deliveries, ownPosts } = this.parts;
    if (!unqueued) return;
    const post = { noteId, generation };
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
    await ownPosts.save({ ...post, sent });
  }

  /** Resolves with the record of the post's next generation. */
  async #withdraw(record: PostRecord): Promise<PostRecord> {
    const { deliveries, writer, ownPosts } = this.parts;
    const { noteId, generation, sent, isOnlyFetched } = record;
    await ownPosts.save({ ...record, isWithdrawn: true });
    const post = { noteId, generation };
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
function hasEnded({ sent, isOnlyFetched, isWithdrawn }: PostRecord, note?: Note): boolean {
  if (isWithdrawn) return true;
  if (sent) return !note || !isStill(sent, note);
  return Boolean(isOnlyFetched) && !note;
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
