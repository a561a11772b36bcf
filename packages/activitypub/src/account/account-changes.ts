import { randomUUID } from 'node:crypto';
import { sha256 } from '#core/crypto';
import { invalid } from '#core/errors';
import type { Enqueue, JobQueue } from '#core/queue';
import type { Addresses } from '../addresses.js';
import type { Lookup } from '../remote/lookup.js';
import type { Deliveries } from '../sending/deliveries.js';
import type { Account } from './account.js';

interface ChangesParts {
  account: Account;
  addresses: Addresses;
  lookup: Lookup;
  deliveries: Deliveries;
  queue: JobQueue;
}

/** Tells the followers when the profile changes or the account moves. */
export class AccountChanges {
  readonly #enqueue: Enqueue<null>;

  constructor(private readonly parts: ChangesParts) {
    this.#enqueue = parts.queue.define('fediverse-account', {
      key: () => '',
      run: () => this.#catchUp(),
      isOutgoing: true,
    });
  }

  /** Call it before anything is served. The first profile is then no change that anybody must be told of. */
  async begin(): Promise<void> {
    const { account } = this.parts;
    if ((await account.state()).announced) return;
    // Without the aliases, so that `check` has them looked up.
    await account.remember({ announced: { fingerprint: await this.#fingerprint([]) } });
  }

  /** Call it when the profile or the settings may have changed. */
  async check(): Promise<void> {
    const { announced } = await this.parts.account.state();
    if (announced?.fingerprint === (await this.#fingerprint())) return;
    await this.#enqueue('Tell your followers of changes to your profile', null);
  }

  /** Finds the actors behind the aliases. It keeps those that it finds, and then rejects if one is missing. */
  async lookUpAliases(): Promise<void> {
    const { account, lookup } = this.parts;
    const ids = new Map((await account.state()).aliasIds);
    const missing = account.aliases.filter((alias) => !ids.has(alias));
    if (missing.length === 0) return;
    const outcomes = await Promise.allSettled(
      missing.map(async (alias) => ids.set(alias, (await lookup.actor(alias)).id)),
    );
    await account.remember({ aliasIds: [...ids].filter(([alias]) => account.aliases.includes(alias)) });
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** Asks the followers to follow another account, which has to name this one as an alias. */
  async moveTo(name: string): Promise<void> {
    const { account, addresses, lookup } = this.parts;
    const target = await lookup.actor(name);
    if (target.id === addresses.actor) throw invalid('That is this account. Give the one to move to.');
    if (!target.aliases.includes(addresses.actor)) {
      throw invalid(
        `${target.handle} does not name this account as an alias yet. Add ${account.handle} there first.`,
      );
    }
    await account.remember({ movedTo: target.id });
    await this.check();
  }

  async cancelMove(): Promise<void> {
    await this.parts.account.remember({ movedTo: undefined });
    await this.check();
  }

  async #catchUp(): Promise<void> {
    if (!this.parts.account.isOn) return;
    try {
      await this.lookUpAliases();
    } finally {
      await this.#announce();
    }
  }

  async #announce(): Promise<void> {
    const { account, addresses, deliveries } = this.parts;
    const fingerprint = await this.#fingerprint();
    const { announced, movedTo } = await account.state();
    if (announced?.fingerprint === fingerprint) return;

    await deliveries.toFollowers('your profile', { profile: randomUUID() });
    if (movedTo && movedTo !== announced?.movedTo) {
      const { actor, followers } = addresses;
      const id = `${actor}#moves/${randomUUID()}`;
      const activity = { id, type: 'Move', actor, object: actor, target: movedTo, to: [followers] };
      await deliveries.toFollowers('your move', { activity, subject: 'move' });
    }
    await account.remember({ announced: { fingerprint, movedTo } });
  }

  async #fingerprint(aliases = this.parts.account.aliases): Promise<string> {
    return sha256(JSON.stringify([await this.parts.account.actor(), aliases]));
  }
}
