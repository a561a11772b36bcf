import { randomUUID } from 'node:crypto';
import type { ResponseService } from '#core/responses';
import type { Addresses } from '../addresses.js';
import { idOf } from '../json.js';
import type { RemoteActor } from '../remote/remote-actor.js';
import type { Deliveries } from '../sending/deliveries.js';
import type { Json } from '../vocabulary.js';
import type { Account } from './account.js';
import type { Followers } from './followers.js';

/** A Follow that is longer than this is cut down to what names it, since the answer is stored. */
const MAX_FOLLOW_LENGTH = 10_000;

interface FollowsParts {
  account: Account;
  addresses: Addresses;
  followers: Followers;
  deliveries: Deliveries;
  responses: ResponseService;
}

/** Takes followers on and lets them go, and tells their servers. */
export class Follows {
  constructor(private readonly parts: FollowsParts) {}

  /** A repeated Follow is answered too: it means that the other server has lost our answer. */
  async receive(actor: RemoteActor, follow: Json): Promise<void> {
    const { account, followers } = this.parts;
    const { movedTo } = await account.state();
    const isShort = JSON.stringify(follow).length <= MAX_FOLLOW_LENGTH;
    if (!movedTo) await followers.add(actor, idOf(follow));
    await this.#answer(
      movedTo ? 'Reject' : 'Accept',
      actor,
      isShort ? follow : this.#followBy(actor.id, idOf(follow)),
    );
  }

  /** They can follow again, unless they are blocked. */
  async remove(id: string): Promise<void> {
    const follower = await this.parts.followers.get(id);
    if (!follower) return;
    // Without this, their server would go on showing them what it gets for its other users.
    await this.#answer('Reject', follower, this.#followBy(id, follower.followId));
    await this.parts.followers.remove(id);
  }

  async block(id: string): Promise<void> {
    const follower = await this.parts.followers.get(id);
    if (follower) await this.parts.responses.blockAccount(id, follower.name);
    await this.remove(id);
  }

  /** Call it when somebody, or a host, may have been blocked. */
  async removeBlocked(): Promise<void> {
    const { followers, responses } = this.parts;
    if (!(await responses.verdicts()).some(([, { verdict }]) => verdict === 'blocked')) return;
    const ids = (await followers.list()).map(({ id }) => id);
    for (const id of await responses.blockedAmong(ids)) await this.remove(id);
  }

  #followBy(actor: string, id?: string): Json {
    return { id, type: 'Follow', actor, object: this.parts.addresses.actor };
  }

  #answer(
    type: 'Accept' | 'Reject',
    person: Pick<RemoteActor, 'id' | 'handle' | 'inbox'>,
    follow: Json,
  ): Promise<void> {
    const { addresses, deliveries } = this.parts;
    const { actor } = addresses;
    const activity = { id: `${actor}#answers/${randomUUID()}`, type, actor, to: [person.id], object: follow };
    return deliveries.to([person.inbox], `an answer to ${person.handle}`, {
      activity,
      subject: `follow ${person.id}`,
    });
  }
}
