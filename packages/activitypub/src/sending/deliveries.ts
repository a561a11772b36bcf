import { DAY, MINUTE, type Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { messageOf } from '#core/errors';
import type { Log } from '#core/log';
import { checkSuccess, TryAgain, type Enqueue, type JobQueue } from '#core/queue';
import type { RecordStore } from '#core/records';
import type { Account } from '../account/account.js';
import type { Followers } from '../account/followers.js';
import { publicInboxOf } from '../remote/remote-actor.js';
import type { SignedClient } from '../remote/signed-client.js';
import type { Json } from '../vocabulary.js';
import { subjectOf, type Message } from './messages.js';

const KIND = 'fediverse-delivery';
/** A server that hangs holds one of these for ten seconds. */
const AT_ONCE = 100;
/** How many jobs are added together, which lets them share their writes to disk. */
const BATCH = 50;
/** An inbox is given up after this long and this many failures. That is more than one post's tries can add up to. */
const GIVE_UP_AFTER = 21 * DAY;
const GIVE_UP_FAILURES = 15;

/** An inbox whose latest delivery failed. */
export interface FailingInbox {
  inbox: string;
  since: number;
  failures: number;
  lastError: string;
}

export interface DeliveryState {
  waiting: number;
  /** Deliveries that were given up lately. */
  failed: number;
  failing: FailingInbox[];
}

interface Delivery {
  inbox: string;
  message: Message;
}

interface DeliveriesParts {
  failing: RecordStore<FailingInbox>;
  account: Account;
  followers: Followers;
  client: SignedClient;
  write: (message: Message) => Promise<Json | undefined>;
  queue: JobQueue;
  clock: Clock;
  log: Log;
}

/** Takes activities to other servers' inboxes, with one job for each inbox. */
export class Deliveries {
  readonly #enqueue: Enqueue<Delivery>;

  constructor(private readonly parts: DeliveriesParts) {
    this.#enqueue = parts.queue.define<Delivery>(KIND, {
      key: ({ inbox, message }) => `${inbox} ${subjectOf(message)}`,
      run: (delivery) => this.#deliver(delivery),
      isOutgoing: true,
      atOnce: AT_ONCE,
      laneOf: ({ inbox }) => inbox,
    });
  }

  /** Queues a message for each of these inboxes once. `what` names it for the owner. */
  async to(inboxes: string[], what: string, message: Message): Promise<void> {
    const left = [...new Set(inboxes)];
    while (left.length > 0) {
      const enqueue = (inbox: string): Promise<void> =>
        this.#enqueue(`Deliver ${what} to ${new URL(inbox).host}`, { inbox, message });
      await Promise.all(left.splice(0, BATCH).map(enqueue));
    }
  }

  async toFollowers(what: string, message: Message): Promise<void> {
    await this.to(await this.followersInboxes(), what, message);
  }

  /** Of all followers, or of those who already followed at some time. */
  async followersInboxes(time = Infinity): Promise<string[]> {
    return (await this.parts.followers.list()).filter(({ since }) => since <= time).map(publicInboxOf);
  }

  async state(): Promise<DeliveryState> {
    const failing = (await this.parts.failing.list())
      .map(([, inbox]) => inbox)
      .sort((a, b) => a.since - b.since);
    return { ...(await this.parts.queue.counts(KIND)), failing };
  }

  /** Forgets the failures of inboxes that no follower has, once all their tries are long over. */
  async forgetOldFailures(): Promise<void> {
    const { failing, clock } = this.parts;
    const old = (await failing.list()).filter(([, { since }]) => clock() - since > GIVE_UP_AFTER);
    const inUse = new Set(old.length > 0 ? await this.followersInboxes() : []);
    for (const [key, { inbox }] of old) if (!inUse.has(inbox)) await failing.delete(key);
  }

  async #deliver({ inbox, message }: Delivery): Promise<void> {
    const { account, client, write, failing, clock } = this.parts;
    // Nobody could fetch the key to check our signature. This uses up no try.
    if (!account.isOn) {
      return this.#enqueue(
        `Deliver to ${new URL(inbox).host} once the account is on`,
        { inbox, message },
        clock() + 5 * MINUTE,
      );
    }
    const activity = await write(message);
    if (!activity) return;
    try {
      const response = await client.post(inbox, activity);
      if (response.status === 410) return await this.#giveUp(inbox, 'it says that it is gone');
      // Most often the server has failed to fetch our key.
      if (response.status === 401) {
        throw new TryAgain(`${new URL(inbox).host} did not accept our signature (401).`);
      }
      checkSuccess(response);
    } catch (error) {
      if (await this.#isHopeless(inbox, error)) return this.#giveUp(inbox, 'it has failed for weeks');
      throw error;
    }
    if (await failing.get(sha256(inbox))) await failing.delete(sha256(inbox));
  }

  /** Counts a failure, and says whether it is one too many. */
  async #isHopeless(inbox: string, error: unknown): Promise<boolean> {
    const now = this.parts.clock();
    const lastError = messageOf(error).slice(0, 300);
    const { since = now, failures = 0 } =
      (await this.parts.failing.update(sha256(inbox), (known) => ({
        inbox,
        since: known?.since ?? now,
        failures: (known?.failures ?? 0) + 1,
        lastError,
      }))) ?? {};
    return now - since >= GIVE_UP_AFTER && failures >= GIVE_UP_FAILURES;
  }

  async #giveUp(inbox: string, reason: string): Promise<void> {
    const { followers, failing, log } = this.parts;
    const lost = await followers.removeAt(inbox);
    await failing.delete(sha256(inbox));
    log.info({ inbox, followers: lost }, `An inbox is given up: ${reason}`);
  }
}
