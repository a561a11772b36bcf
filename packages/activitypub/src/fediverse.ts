import type { Log } from '#core/log';
import type { AccountChanges } from './account/account-changes.js';
import type { Account } from './account/account.js';
import { nodeInfo, nodeInfoLinks, webFinger } from './account/discovery.js';
import type { Follower, Followers } from './account/followers.js';
import type { Follows } from './account/follows.js';
import { warningsOf, type Warning } from './account/warnings.js';
import type { Addresses } from './addresses.js';
import type { AccountSettings } from './presenter.js';
import type { Inbox } from './receiving/inbox.js';
import type { Quotes } from './receiving/quotes.js';
import type { SeenActivities } from './receiving/seen-activities.js';
import type { Deliveries, DeliveryState } from './sending/deliveries.js';
import type { Outbox } from './sending/outbox.js';
import type { Publisher } from './sending/publisher.js';
import { withContext, type Json } from './vocabulary.js';

/** What the owner is shown of the account. */
export interface Overview {
  followers: Follower[];
  deliveries: DeliveryState;
  warnings: Warning[];
  /** The aliases that have not been found. */
  unknownAliases: string[];
  movedTo?: string;
}

interface FediverseParts {
  settings: AccountSettings;
  addresses: Addresses;
  account: Account;
  changes: AccountChanges;
  followers: Followers;
  follows: Follows;
  inbox: Inbox;
  outbox: Outbox;
  publisher: Publisher;
  deliveries: Deliveries;
  quotes: Quotes;
  seen: SeenActivities;
  log: Log;
}

/** The site's fediverse account, as routes and commands use it. */
export class Fediverse {
  readonly addresses: Addresses;
  readonly inbox: Inbox;
  readonly outbox: Outbox;
  readonly publisher: Publisher;
  readonly follows: Follows;
  readonly changes: AccountChanges;

  constructor(private readonly parts: FediverseParts) {
    this.addresses = parts.addresses;
    this.inbox = parts.inbox;
    this.outbox = parts.outbox;
    this.publisher = parts.publisher;
    this.follows = parts.follows;
    this.changes = parts.changes;
  }

  /** Call it when a server starts with the account on, or it is switched on. */
  async start(): Promise<void> {
    const { account, followers, log } = this.parts;
    const warnings = await this.warnings();
    for (const { text, remedy } of warnings) log.warn({ remedy }, text);
    const isRenamed = warnings.some(({ isRenaming }) => isRenaming);
    // With followers, the warning stays until the owner has seen it.
    const isSettled = isRenamed ? (await followers.count()) === 0 : !(await account.state()).knownAs;
    if (isSettled) await this.keepName();
    await this.follows.removeBlocked();
  }

  /** Call it about once a day. */
  async tidyUp(signal: AbortSignal): Promise<void> {
    await this.parts.seen.forgetOld(signal);
    await this.parts.deliveries.forgetOldFailures();
  }

  /** Takes the present handle and address as those that the account is known by. */
  keepName(): Promise<void> {
    const { account, addresses } = this.parts;
    return account.remember({ knownAs: { actor: addresses.actor, handle: account.handle } });
  }

  warnings(): Promise<Warning[]> {
    return warningsOf(this.parts.account, this.addresses, this.parts.settings);
  }

  async overview(): Promise<Overview> {
    const { account, followers, deliveries } = this.parts;
    const { aliasIds, movedTo } = await account.state();
    const ids = new Map(aliasIds);
    return {
      followers: await followers.list(),
      deliveries: await deliveries.state(),
      warnings: await this.warnings(),
      unknownAliases: account.aliases.filter((alias) => !ids.has(alias)),
      movedTo,
    };
  }

  actor(): Promise<Json> {
    return this.parts.account.actor();
  }

  async webFinger(resource: string | null): Promise<Json> {
    const { account } = this.parts;
    return webFinger(resource, this.addresses, account.handle, (await account.state()).knownAs?.handle);
  }

  nodeInfoLinks(): Json {
    return nodeInfoLinks(this.addresses);
  }

  async nodeInfo(version: string): Promise<Json> {
    return nodeInfo(version, await this.outbox.count());
  }

  /** The ActivityPub document at a path such as `/ap/actor`, if there is one. */
  async documentAt(path: string, query: URLSearchParams): Promise<Json | undefined> {
    const document = await this.#find(this.addresses.site.to(path), query);
    return document && withContext(document);
  }

  async #find(id: string, query: URLSearchParams): Promise<Json | undefined> {
    const { addresses, followers, quotes } = this.parts;
    // Who follows is the followers' own business, so only their number is told.
    const counted = (totalItems: number): Json => ({ id, type: 'OrderedCollection', totalItems });
    if (id === addresses.actor) return this.actor();
    if (id === addresses.outbox()) return this.outbox.collection(query.get('page'));
    if (id === addresses.followers) return counted(await followers.count());
    if (id === addresses.following) return counted(0);
    if (id.startsWith(addresses.quote(''))) return quotes.authorization(id.slice(addresses.quote('').length));
    const post = addresses.postAt(id);
    return post && this.outbox.post(post);
  }
}
