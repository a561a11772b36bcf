import { sha256 } from '#core/access/secrets';
import type { BlobStore } from '#core/media/blob-store';
import type { Records, RecordStore } from '#core/records/record-store';
import type { Post } from './read-post.js';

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

/** The verified mentions, and what the owner has decided about them and their hosts. */
export class Mentions {
  readonly #mentions: RecordStore<Mention>;
  readonly #hosts: RecordStore<{ host: string; verdict: 'trusted' | 'blocked' }>;

  constructor(
    records: Records,
    private readonly blobs: BlobStore,
    private readonly moderation: Moderation,
  ) {
    this.#mentions = records('mentions');
    this.#hosts = records('mention-hosts');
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

  async has(noteId: number, source: string): Promise<boolean> {
    return (await this.#mentions.get(idOf(noteId, source))) !== undefined;
  }

  /** Those that wait first, then the newest. */
  async all(): Promise<Mention[]> {
    const mentions = await this.#list();
    return ['waiting', 'approved'].flatMap((wanted) => mentions.filter(({ status }) => status === wanted));
  }

  async save(found: Omit<Mention, 'id' | 'status'>): Promise<void> {
    const id = idOf(found.noteId, found.source);
    const isTrusted =
      this.moderation === 'none' ||
      (this.moderation === 'new-hosts' && (await this.#hosts.get(sha256(found.host)))?.verdict === 'trusted');
    let before: Mention | undefined;
    await this.#mentions.update(id, (old) => {
      before = old;
      const isSame = old?.host === found.host && JSON.stringify(old.post) === JSON.stringify(found.post);
      const status =
        old?.status === 'deleted'
          ? 'deleted'
          : isTrusted || (isSame && old.status === 'approved')
            ? 'approved'
            : 'waiting';
      return { ...found, id, status, receivedAt: old?.receivedAt ?? found.receivedAt };
    });
    if (before?.avatar !== found.avatar) await this.#dropAvatars([before]);
  }

  /** For a source that is gone or no longer links. */
  async withdraw(noteId: number, source: string): Promise<void> {
    const mention = await this.#mentions.get(idOf(noteId, source));
    if (mention && mention.status !== 'deleted') await this.#remove([mention]);
  }

  async removeUnder(noteId: number): Promise<void> {
    await this.#remove(await this.#list(`${noteId}/`));
  }

  /** Trusts its host from now on as well. */
  async approve(id: string): Promise<void> {
    const mention = await this.#mentions.update(id, (old) => old && { ...old, status: 'approved' });
    if (mention) await this.#hosts.put(sha256(mention.host), { host: mention.host, verdict: 'trusted' });
  }

  async delete(id: string): Promise<void> {
    await this.#mentions.update(id, (old) => old && { ...old, status: 'deleted' });
  }

  /** Removes all that the host and its subdomains have sent. */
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

  async #list(prefix?: string): Promise<Mention[]> {
    return (await this.#mentions.list(prefix))
      .map(([, mention]) => mention)
      .sort((a, b) => b.receivedAt - a.receivedAt);
  }

  async #remove(mentions: Mention[]): Promise<void> {
    for (const { id } of mentions) await this.#mentions.delete(id);
    await this.#dropAvatars(mentions);
  }

  async #dropAvatars(former: (Mention | undefined)[]): Promise<void> {
    const unused = new Set(former.flatMap((mention) => mention?.avatar ?? []));
    if (unused.size > 0) for (const { avatar = '' } of await this.#list()) unused.delete(avatar);
    for (const path of unused) await this.blobs.delete(path);
  }
}

export function hostOf(url: string): string {
  return new URL(url).host.replace(/\.(?=:|$)/, '');
}

function idOf(noteId: number, source: string): string {
  return `${noteId}/${sha256(source)}`;
}
