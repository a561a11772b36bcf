import { Mutex } from '#core/concurrency';
import type { BlobStore } from '#core/media';
import type { Records } from '#core/records';
import { responseId, ResponseStore } from './response-store.js';
import {
  hostOf,
  isReaction,
  type ImportedResponse,
  type ReceivedResponse,
  type ResponseReferences,
} from './response.js';
import { checkRoomAmong, isLimitedByNote, shareOf } from './room.js';
import { keyOf, Senders, sentBy, type Verdict } from './senders.js';
import { Unread } from './unread.js';
import { WaitingCounts } from './waiting-counts.js';

export const MODERATIONS = ['new-hosts', 'all', 'none'] as const;
export type Moderation = (typeof MODERATIONS)[number];

type VerifiedResponse = Omit<ReceivedResponse, 'id' | 'status'>;

type Status = ReceivedResponse['status'];

interface SaveOptions {
  /** It is for the owner alone, whatever the moderation. */
  isPrivate?: boolean;
  /** Cached pages stay as they are until `showChanges`, so that a stream of likes does not drop them one by one. */
  quietly?: boolean;
}

interface Inbox {
  /** Those that wait first, and then the others, each newest first. */
  responses: ReceivedResponse[];
  /** Those that arrived later are new to the owner. */
  seenUpTo: number;
}

/** Decides which responses are taken and shown. Whoever hands one in has verified it. */
export class ResponseService {
  readonly #store: ResponseStore;
  readonly #senders: Senders;
  readonly #waiting: WaitingCounts;
  readonly #unread: Unread;
  readonly #saves = new Mutex();

  /** `shownRecords` are for what public pages depend on, and `records` for the rest. */
  constructor(
    shownRecords: Records,
    records: Records,
    blobs: BlobStore,
    private readonly moderation: Moderation,
    private readonly references: ResponseReferences,
  ) {
    this.#senders = new Senders(shownRecords('mention-hosts'), async () =>
      withStatus('approved', await this.#store.list()),
    );
    this.#waiting = new WaitingCounts(records('mention-counts'), async () =>
      waitingShares(await this.#visible()),
    );
    this.#store = new ResponseStore(shownRecords, records, blobs, this.#waiting);
    this.#unread = new Unread(records('mention-counts'), () => this.#waiting.total());
  }

  /** What readers see under a note, in the order in which it was written. */
  async under(noteId: number): Promise<ReceivedResponse[]> {
    const approved = withStatus('approved', await this.#visible(noteId)).reverse();
    // One post may have come under several addresses.
    const byPost = new Map(
      approved.map((one) => [`${one.account ?? one.host} ${one.post.type} ${one.post.url}`, one]),
    );
    return [...byPost.values()].sort((a, b) => writtenAt(a) - writtenAt(b));
  }

  /** With those that wait, and those that are private, deleted or blocked. */
  allUnder(noteId: number): Promise<ReceivedResponse[]> {
    return this.#store.list(noteId);
  }

  /** Every response but the private ones, for an export. A blocked one counts as deleted, so that no import shows it. */
  async everything(): Promise<ReceivedResponse[]> {
    const all = (await this.#withOwnWords(await this.#store.list())).filter(
      ({ status }) => status !== 'private',
    );
    const visible = new Set(await this.#senders.withoutBlocked(all));
    return all.map((response) => (visible.has(response) ? response : { ...response, status: 'deleted' }));
  }

  find(noteId: number, source: string): Promise<ReceivedResponse | undefined> {
    return this.#store.get(responseId(noteId, source));
  }

  async has(noteId: number, source: string): Promise<boolean> {
    return (await this.find(noteId, source)) !== undefined;
  }

  /** The responses to moderate: those that wait first, and then the others, each newest first. */
  async all(): Promise<ReceivedResponse[]> {
    const responses = await this.#visible();
    await this.#waiting.reset(waitingShares(responses));
    const others = responses.filter(({ status }) => status === 'approved' || status === 'private');
    return [...withStatus('waiting', responses), ...others];
  }

  /** The same for the owner's eyes, which makes them all read. */
  async openInbox(): Promise<Inbox> {
    const responses = await this.all();
    const newest = responses.reduce((time, { receivedAt }) => Math.max(time, receivedAt), 0);
    return { responses, seenUpTo: await this.#unread.markSeen(newest) };
  }

  /** How many responses wait for approval. It reads one record, however many there are. */
  countWaiting(): Promise<number> {
    return this.#waiting.total();
  }

  async countUnread(): Promise<number> {
    return (await this.#unread.get()).count;
  }

  /** Throws `too_many_requests` if a new response would be past a limit. A known one can always be updated. */
  async checkRoom(noteId: number, source: string): Promise<void> {
    if (await this.has(noteId, source)) return;
    const host = hostOf(source);
    const isShownAtOnce = await this.#isShownAtOnce(() => this.#senders.trustsSomebodyAt(host));
    if (isShownAtOnce) await this.#checkRoomUnder(noteId, host, 'approved');
    else await this.#waiting.checkRoom(host);
  }

  /**
   * Stores a response, unless its sender is blocked. Past a limit it throws. Saves go one at a time, so that a burst
   * cannot pass together.
   */
  async save(verified: VerifiedResponse, options: SaveOptions = {}): Promise<void> {
    const found = await this.references.withoutOwnWords(verified);
    return this.#saves.run(async () => {
      const before = await this.#store.get(responseId(found.noteId, found.source));
      const isStored = await this.#save(found, before, options).catch(async (error: unknown) => {
        await this.#store.dropAvatars([found]);
        throw error;
      });
      if (before?.avatar !== found.avatar) await this.#store.dropAvatars([isStored ? before : found]);
    });
  }

  /** Gives a stored response its author's photo, quietly. */
  async setAvatar(response: ReceivedResponse, avatar: string): Promise<void> {
    const changed = await this.#store.update(response.id, (old) => old && { ...old, avatar }, {
      quietly: true,
    });
    if (!changed) await this.#store.dropAvatars([{ ...response, avatar }]);
  }

  /** Has a note's page show what was changed quietly. */
  showChanges(noteId: number): Promise<void> {
    return this.#store.touch(noteId);
  }

  /** Stores imported responses, except those that are there already. No limit applies to them. */
  async adopt(noteId: number, responses: ImportedResponse[]): Promise<void> {
    for (const imported of responses) {
      const {
        avatarBytes,
        status = 'approved',
        ...response
      } = await this.references.withoutOwnWords(imported);
      if (await this.has(noteId, response.source)) continue;
      const id = responseId(noteId, response.source);
      const avatar = avatarBytes && (await this.#store.putAvatar(avatarBytes));
      await this.#store.update(id, () => ({ ...response, id, noteId, status, avatar }));
    }
  }

  /** Takes the words of the site's own posts out of the responses that data formats 1 and 2 stored. */
  async forgetOwnWords(): Promise<void> {
    for (const response of await this.#store.list()) {
      const bare = await this.references.withoutOwnWords(response);
      if (bare !== response) {
        await this.#store.update(response.id, (old) => old && { ...old, post: bare.post });
      }
    }
  }

  /** Removes the response of a source that is gone, or no longer responds. */
  async withdraw(noteId: number, source: string): Promise<void> {
    const response = await this.#store.get(responseId(noteId, source));
    if (!response) return;
    if (response.status === 'deleted') {
      // It is remembered, but its words go.
      const { type, url, author } = response.post;
      await this.#store.update(response.id, (old) => old && { ...old, post: { type, url, author } }, {
        quietly: true,
      });
      return;
    }
    await this.#unread.change(response.receivedAt, -1);
    await this.#store.remove([response]);
  }

  async removeUnder(noteId: number): Promise<void> {
    await this.#store.remove(await this.#store.list(noteId));
  }

  /** Approves a response, and trusts its author on its host from now on. */
  async approve(id: string): Promise<void> {
    const response = await this.#store.update(id, (old) =>
      old?.status === 'private' ? old : old && { ...old, status: 'approved' },
    );
    if (response?.status === 'approved') await this.#senders.judgePerson(response, 'trusted');
  }

  /** Approves all the likes and reposts that wait. That trusts nobody. */
  async approveReactions(): Promise<void> {
    const reactions = withStatus('waiting', await this.#visible()).filter(isReaction);
    for (const { id } of reactions) {
      await this.#store.update(
        id,
        (old) => (old?.status === 'waiting' ? { ...old, status: 'approved' } : old),
        { quietly: true },
      );
    }
    for (const noteId of new Set(reactions.map(({ noteId }) => noteId))) await this.showChanges(noteId);
  }

  async delete(id: string): Promise<void> {
    await this.#store.update(id, (old) =>
      old && old.status !== 'private' ? { ...old, status: 'deleted' } : undefined,
    );
  }

  /** Hides all that the author of this response has sent through its host, and refuses more. */
  async blockAuthor(id: string): Promise<void> {
    const response = await this.#store.get(id);
    if (response) await this.#judge(this.#senders.judgePerson(response, 'blocked'));
  }

  /** The same for an account, which need not have sent anything. */
  blockAccount(account: string, name: string): Promise<void> {
    return this.#judge(this.#senders.judgePerson(sentBy(account, name), 'blocked'));
  }

  /** The same for a host with its subdomains. */
  block(host: string): Promise<void> {
    return this.#judge(this.#senders.judgeHost(host, 'blocked'));
  }

  unblock(host: string): Promise<void> {
    return this.forget(keyOf({ host }));
  }

  trustHost(host: string): Promise<void> {
    return this.#judge(this.#senders.judgeHost(host, 'trusted'));
  }

  verdicts(): Promise<[key: string, verdict: Verdict][]> {
    return this.#senders.list();
  }

  /** Takes a verdict back. What a block has hidden shows again. */
  forget(key: string): Promise<void> {
    return this.#judge(this.#senders.forget(key));
  }

  isBlocked(url: string): Promise<boolean> {
    return this.#senders.isHostBlocked(hostOf(url));
  }

  /** Those of these accounts that are blocked, by themselves or with their host. */
  async blockedAmong(accounts: string[]): Promise<Set<string>> {
    const allowed = await this.#senders.withoutBlocked(accounts.map((account) => sentBy(account)));
    const blocked = new Set(accounts);
    for (const { account = '' } of allowed) blocked.delete(account);
    return blocked;
  }

  /** A verdict can hide waiting responses or bring them back, so they are counted anew. */
  async #judge(writing: Promise<void>): Promise<void> {
    await writing;
    await this.#waiting.reset(waitingShares(await this.#visible()));
  }

  async #isShownAtOnce(isTrusted: () => Promise<boolean>): Promise<boolean> {
    return this.moderation === 'new-hosts' ? isTrusted() : this.moderation === 'none';
  }

  async #checkRoomUnder(noteId: number, host: string, status: Status): Promise<void> {
    checkRoomAmong(withStatus(status, await this.#store.list(noteId)), host);
  }

  /** Says whether it was stored. */
  async #save(
    found: VerifiedResponse,
    before: ReceivedResponse | undefined,
    options: SaveOptions,
  ): Promise<boolean> {
    if ((await this.#senders.withoutBlocked([found])).length === 0) return false;
    const isShownAtOnce = await this.#isShownAtOnce(() => this.#senders.isTrusted(found));
    let status: Status = isShownAtOnce ? 'approved' : 'waiting';
    if (options.isPrivate) status = 'private';

    // One that moves to another host is new to that host's share.
    if (before?.host !== found.host) {
      if (status === 'waiting' && !isLimitedByNote(found)) await this.#waiting.checkRoom(found.host);
      else await this.#checkRoomUnder(found.noteId, found.host, status);
    }
    if (!before) await this.#unread.change(found.receivedAt, 1);
    const id = responseId(found.noteId, found.source);
    const change = (old?: ReceivedResponse): ReceivedResponse => {
      if (!old) return { ...found, id, status };
      // A deleted one is in exports, where no private words belong.
      if (old.status === 'deleted' && options.isPrivate) return old;
      return { ...found, id, status: statusAfterUpdate(old, found, status), receivedAt: old.receivedAt };
    };
    await this.#store.update(id, change, options);
    return true;
  }

  async #visible(noteId?: number): Promise<ReceivedResponse[]> {
    return this.#withOwnWords(await this.#senders.withoutBlocked(await this.#store.list(noteId)));
  }

  async #withOwnWords(responses: ReceivedResponse[]): Promise<ReceivedResponse[]> {
    const shown = await Promise.all(responses.map((response) => this.references.withOwnWords(response)));
    return shown.filter((response) => response !== undefined);
  }
}

function withStatus(wanted: Status, responses: ReceivedResponse[]): ReceivedResponse[] {
  return responses.filter(({ status }) => status === wanted);
}

function waitingShares(responses: ReceivedResponse[]): string[] {
  return withStatus('waiting', responses).map(shareOf);
}

/** Nothing was written later than it arrived. */
function writtenAt({ post, receivedAt }: ReceivedResponse): number {
  return post.published ? Math.min(Date.parse(post.published), receivedAt) : receivedAt;
}

/** The status of a response that is sent again. `asNew` is what a new one would get. */
function statusAfterUpdate(old: ReceivedResponse, found: VerifiedResponse, asNew: Status): Status {
  if (old.status === 'deleted' || old.status === 'private') return old.status;
  const staysApproved = asNew === 'waiting' && old.status === 'approved' && isUnchanged(old, found);
  return staysApproved ? 'approved' : asNew;
}

/** Whether a response that is sent again still says the same. */
function isUnchanged(old: ReceivedResponse, found: VerifiedResponse): boolean {
  return old.host === found.host && JSON.stringify(old.post) === JSON.stringify(found.post);
}
