import { Mutex } from '#core/concurrency';
import { sha256 } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { BlobStore } from '#core/media';
import type { Records, RecordStore } from '#core/records';
import type { Post } from './read-post.js';
import { siteOf } from './site-of.js';
import { WaitingCounts, type CountsBySite } from './waiting-counts.js';

export const MODERATIONS = ['new-hosts', 'all', 'none'] as const;
export type Moderation = (typeof MODERATIONS)[number];

export interface Mention {
  id: string;
  noteId: number;
  source: string;
  /** Where the source was really found, after any redirects. */
  host: string;
  post: Post;
  /** The path of the author's photo among the site's own media. */
  avatar?: string;
  /** One that the owner has deleted is remembered, or sending it again would bring it back. */
  status: 'waiting' | 'approved' | 'deleted';
  receivedAt: number;
}

type VerifiedMention = Omit<Mention, 'id' | 'status'>;

/** A response that comes with an imported note. It is approved unless it says otherwise. */
export interface ImportedMention extends Pick<Mention, 'source' | 'host' | 'post' | 'receivedAt'> {
  status?: Mention['status'];
  /** A small WebP picture. */
  avatarBytes?: Uint8Array;
}

/** The verified mentions, and what the owner has decided about them and their hosts. */
export class Mentions {
  readonly #mentions: RecordStore<Mention>;
  readonly #hosts: RecordStore<{ host: string; verdict: 'trusted' | 'blocked' }>;
  readonly #waiting: WaitingCounts;
  readonly #saves = new Mutex();

  constructor(
    records: Records,
    counts: RecordStore<CountsBySite>,
    private readonly blobs: BlobStore,
    private readonly moderation: Moderation,
  ) {
    this.#mentions = records('mentions');
    this.#hosts = records('mention-hosts');
    this.#waiting = new WaitingCounts(counts, async () => waitingHosts(await this.#list()));
  }

  /** What readers see under a note, oldest first. */
  async under(noteId: number): Promise<Mention[]> {
    const approved = (await this.#list(`${noteId}/`)).filter(({ status }) => status === 'approved').reverse();
    // One post may have come under several addresses.
    return [
      ...new Map(
        approved.map((mention) => [`${mention.host} ${mention.post.type} ${mention.post.url}`, mention]),
      ).values(),
    ];
  }

  /** With those that wait, and those that the owner has deleted. */
  allUnder(noteId: number): Promise<Mention[]> {
    return this.#list(`${noteId}/`);
  }

  /** Every mention in any state, for an export. */
  everything(): Promise<Mention[]> {
    return this.#list();
  }

  /** Stores the responses of an imported note, except those that it has already. No limit applies to them. */
  async adopt(noteId: number, responses: ImportedMention[]): Promise<void> {
    for (const { avatarBytes, status = 'approved', ...response } of responses) {
      if (await this.has(noteId, response.source)) continue;
      const id = idOf(noteId, response.source);
      const avatar = avatarBytes && (await this.blobs.put(avatarBytes, 'webp')).path;
      await this.#update(id, () => ({ ...response, id, noteId, status, avatar }));
    }
  }

  async has(noteId: number, source: string): Promise<boolean> {
    return (await this.#mentions.get(idOf(noteId, source))) !== undefined;
  }

  /** The mentions to moderate: those that wait first, and then the approved ones, each newest first. */
  async all(): Promise<Mention[]> {
    const mentions = await this.#list();
    await this.#waiting.reset(waitingHosts(mentions));
    return ['waiting', 'approved'].flatMap((wanted) => mentions.filter(({ status }) => status === wanted));
  }

  /** How many mentions wait for approval. It reads one record, however many there are. */
  countWaiting(): Promise<number> {
    return this.#waiting.total();
  }

  /** Throws `too_many_requests` if a new mention would be past a limit. A known one can always be updated. */
  async checkRoom(noteId: number, source: string): Promise<void> {
    if (!(await this.has(noteId, source))) await this.#checkRoom(noteId, hostOf(source));
  }

  /**
   * Stores a mention. Past a limit it throws, and deletes the avatar. Saves go one at a time, so that a burst
   * cannot pass together.
   */
  save(found: VerifiedMention): Promise<void> {
    return this.#saves.run(() => this.#save(found));
  }

  /** Removes the mention of a source that is gone or no longer links. */
  async withdraw(noteId: number, source: string): Promise<void> {
    const mention = await this.#mentions.get(idOf(noteId, source));
    if (mention && mention.status !== 'deleted') await this.#remove([mention]);
  }

  async removeUnder(noteId: number): Promise<void> {
    await this.#remove(await this.#list(`${noteId}/`));
  }

  /** Approves a mention, and trusts its host from now on. */
  async approve(id: string): Promise<void> {
    const mention = await this.#update(id, (old) => old && { ...old, status: 'approved' });
    if (mention) await this.#hosts.put(sha256(mention.host), { host: mention.host, verdict: 'trusted' });
  }

  async delete(id: string): Promise<void> {
    await this.#update(id, (old) => old && { ...old, status: 'deleted' });
  }

  /** Blocks a host, and removes all that it and its subdomains have sent. */
  async block(host: string): Promise<void> {
    await this.#hosts.put(sha256(host), { host, verdict: 'blocked' });
    await this.#remove((await this.#list()).filter((mention) => `.${mention.host}`.endsWith(`.${host}`)));
  }

  async unblock(host: string): Promise<void> {
    await this.#hosts.delete(sha256(host));
  }

  async blockedHosts(): Promise<string[]> {
    return (await this.#hosts.list())
      .flatMap(([, { host, verdict }]) => (verdict === 'blocked' ? host : []))
      .sort();
  }

  async isBlocked(url: string): Promise<boolean> {
    return (await this.blockedHosts()).some((host) => `.${hostOf(url)}`.endsWith(`.${host}`));
  }

  async #isTrusted(host: string): Promise<boolean> {
    if (this.moderation !== 'new-hosts') return this.moderation === 'none';
    return (await this.#hosts.get(sha256(host)))?.verdict === 'trusted';
  }

  async #checkRoom(noteId: number, host: string): Promise<void> {
    if (!(await this.#isTrusted(host))) return this.#waiting.checkRoom(host);
    const { shownMentions, shownMentionsPerSite } = LIMITS;
    const site = siteOf(host);
    const shown = (await this.#list(`${noteId}/`)).filter(({ status }) => status === 'approved');
    const fromSite = shown.filter((mention) => siteOf(mention.host) === site);
    if (fromSite.length >= shownMentionsPerSite) {
      throw tooManyShown(`${shownMentionsPerSite} mentions from ${site}`);
    }
    if (shown.length >= shownMentions) throw tooManyShown(`${shownMentions} mentions`);
  }

  async #save(found: VerifiedMention): Promise<void> {
    const id = idOf(found.noteId, found.source);
    const isTrusted = await this.#isTrusted(found.host);
    const before = await this.#mentions.get(id);
    // One that moves to another host is new to that host's share.
    if (before?.host !== found.host) {
      await this.#checkRoom(found.noteId, found.host).catch(async (error: unknown) => {
        await this.#dropAvatars([found]);
        throw error;
      });
    }
    await this.#update(id, (old) => {
      const staysApproved = old?.status === 'approved' && isUnchanged(old, found);
      const status = isTrusted || staysApproved ? 'approved' : 'waiting';
      const receivedAt = old?.receivedAt ?? found.receivedAt;
      return { ...found, id, status: old?.status === 'deleted' ? 'deleted' : status, receivedAt };
    });
    if (before?.avatar !== found.avatar) await this.#dropAvatars([before]);
  }

  /** Changes a mention and the counts. Every write of a mention goes through here, which keeps them in step. */
  async #update(id: string, change: (old?: Mention) => Mention | undefined): Promise<Mention | undefined> {
    let before: Mention | undefined;
    const after = await this.#mentions.update(id, (old) => {
      before = old;
      return change(old);
    });
    if (before?.status === 'waiting') await this.#waiting.change(before.host, -1);
    if (after?.status === 'waiting') await this.#waiting.change(after.host, 1);
    return after;
  }

  async #list(prefix?: string): Promise<Mention[]> {
    return (await this.#mentions.list(prefix))
      .map(([, mention]) => mention)
      .sort((a, b) => b.receivedAt - a.receivedAt);
  }

  async #remove(mentions: Mention[]): Promise<void> {
    for (const { id } of mentions) await this.#update(id, () => undefined);
    await this.#dropAvatars(mentions);
  }

  /** Deletes the avatars of these mentions, unless a stored mention still uses them. */
  async #dropAvatars(former: (VerifiedMention | undefined)[]): Promise<void> {
    const unused = new Set(former.flatMap((mention) => mention?.avatar ?? []));
    if (unused.size > 0) for (const { avatar = '' } of await this.#list()) unused.delete(avatar);
    for (const path of unused) await this.blobs.delete(path);
  }
}

function waitingHosts(mentions: Mention[]): string[] {
  return mentions.filter(({ status }) => status === 'waiting').map(({ host }) => host);
}

/** Whether a mention that is sent again still says the same. */
function isUnchanged(old: Mention, found: VerifiedMention): boolean {
  return old.host === found.host && JSON.stringify(old.post) === JSON.stringify(found.post);
}

function tooManyShown(mentions: string): StarPunkError {
  return new StarPunkError('too_many_requests', `This post has reached its limit of ${mentions}.`);
}

export function hostOf(url: string): string {
  return new URL(url).host.replace(/\.(?=:|$)/, '');
}

function idOf(noteId: number, source: string): string {
  return `${noteId}/${sha256(source)}`;
}
