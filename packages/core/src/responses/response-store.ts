import { sha256 } from '#core/crypto';
import type { BlobStore } from '#core/media';
import type { Records, RecordStore } from '#core/records';
import type { ReceivedResponse } from './response.js';
import { shareOf } from './room.js';
import type { WaitingCounts } from './waiting-counts.js';

type WithAvatar = Pick<ReceivedResponse, 'avatar'>;

/** The stored responses with their avatars. Every write goes through here, which keeps the waiting counts in step. */
export class ResponseStore {
  readonly #shown: RecordStore<ReceivedResponse>;
  readonly #quiet: RecordStore<ReceivedResponse>;

  /** Both kinds of records are the same ones, but only a write to `shownRecords` drops cached pages. */
  constructor(
    shownRecords: Records,
    records: Records,
    private readonly blobs: BlobStore,
    private readonly waiting: WaitingCounts,
  ) {
    this.#shown = shownRecords('mentions');
    this.#quiet = records('mentions');
  }

  get(id: string): Promise<ReceivedResponse | undefined> {
    return this.#shown.get(id);
  }

  /** Those under one note, or all. Newest first. */
  async list(noteId?: number): Promise<ReceivedResponse[]> {
    const entries = await this.#shown.list(noteId === undefined ? undefined : `${noteId}/`);
    return entries.map(([, response]) => response).sort((a, b) => b.receivedAt - a.receivedAt);
  }

  async update(
    id: string,
    change: (old?: ReceivedResponse) => ReceivedResponse | undefined,
    { quietly = false } = {},
  ): Promise<ReceivedResponse | undefined> {
    let before: ReceivedResponse | undefined;
    const store = quietly ? this.#quiet : this.#shown;
    const after = await store.update(id, (old) => {
      before = old;
      return change(old);
    });
    if (before?.status === 'waiting') await this.waiting.change(shareOf(before), -1);
    if (after?.status === 'waiting') await this.waiting.change(shareOf(after), 1);
    return after;
  }

  /** Drops the cached pages of a note. Any write under the note does that, also one of nothing. */
  async touch(noteId: number): Promise<void> {
    await this.#shown.delete(`${noteId}/`);
  }

  async remove(responses: ReceivedResponse[]): Promise<void> {
    for (const { id } of responses) await this.update(id, () => undefined);
    await this.dropAvatars(responses);
  }

  /** Resolves with the avatar's path. */
  async putAvatar(webp: Uint8Array): Promise<string> {
    return (await this.blobs.put(webp, 'webp')).path;
  }

  /** Deletes the avatars of these responses, unless a stored one still uses them. */
  async dropAvatars(former: (WithAvatar | undefined)[]): Promise<void> {
    const unused = new Set(former.flatMap((response) => response?.avatar ?? []));
    if (unused.size > 0) for (const { avatar = '' } of await this.list()) unused.delete(avatar);
    for (const path of unused) await this.blobs.delete(path);
  }
}

export function responseId(noteId: number, source: string): string {
  return `${noteId}/${sha256(source)}`;
}
