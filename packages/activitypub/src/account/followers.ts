import { MINUTE, type Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import type { RecordStore } from '#core/records';
import type { RemoteActor } from '../remote/remote-actor.js';

export interface Follower extends Pick<
  RemoteActor,
  'id' | 'name' | 'handle' | 'url' | 'inbox' | 'sharedInbox'
> {
  /** The id of their latest Follow. */
  followId?: string;
  since: number;
}

/** Stores who follows the site. */
export class Followers {
  #counted?: { at: number; count: number };

  constructor(
    private readonly store: RecordStore<Follower>,
    private readonly clock: Clock,
  ) {}

  get(id: string): Promise<Follower | undefined> {
    return this.store.get(sha256(id));
  }

  /** Newest first. */
  async list(): Promise<Follower[]> {
    const entries = await this.store.list();
    return entries.map(([, follower]) => follower).sort((a, b) => b.since - a.since);
  }

  /** Anyone can ask for it, so it is counted at most once a minute unless this process changes it. */
  async count(): Promise<number> {
    if (!this.#counted || Math.abs(this.clock() - this.#counted.at) > MINUTE) {
      this.#counted = { at: this.clock(), count: (await this.store.list()).length };
    }
    return this.#counted.count;
  }

  async add(actor: RemoteActor, followId?: string): Promise<void> {
    await this.store.update(sha256(actor.id), (known) => ({
      ...detailsOf(actor),
      followId,
      since: known?.since ?? this.clock(),
    }));
    this.#counted = undefined;
  }

  /** Takes over an actor's new name and inbox, if they follow. */
  async refresh(actor: RemoteActor): Promise<void> {
    await this.store.update(sha256(actor.id), (known) => known && { ...known, ...detailsOf(actor) });
  }

  async remove(id: string): Promise<void> {
    await this.store.delete(sha256(id));
    this.#counted = undefined;
  }

  /** Removes all whom an inbox serves, and says how many they were. */
  async removeAt(inbox: string): Promise<number> {
    const gone = (await this.list()).filter((one) => one.inbox === inbox || one.sharedInbox === inbox);
    for (const { id } of gone) await this.remove(id);
    return gone.length;
  }
}

function detailsOf({ id, name, handle, url, inbox, sharedInbox }: RemoteActor): Omit<Follower, 'since'> {
  return { id, name, handle, url, inbox, sharedInbox };
}
