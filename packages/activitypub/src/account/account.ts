import type { RecordStore } from '#core/records';
import { escapeHtml } from '#core/rendering';
import type { Addresses } from '../addresses.js';
import type { AccountSettings, Presenter } from '../presenter.js';
import { forTimelines } from '../sending/content.js';
import { timestamp, type Json } from '../vocabulary.js';
import type { AccountKey } from './keys.js';

/** What the account remembers of itself. */
export interface AccountState {
  /** How other servers know it. */
  knownAs?: { actor: string; handle: string };
  /** The actor that each of the owner's aliases stands for. */
  aliasIds?: [alias: string, id: string][];
  movedTo?: string;
  /** What the followers were last told. */
  announced?: { fingerprint: string; movedTo?: string };
}

interface AccountParts {
  store: RecordStore<AccountState>;
  key: AccountKey;
  addresses: Addresses;
  settings: AccountSettings;
  presenter: Presenter;
}

/** The site's own actor. */
export class Account {
  constructor(private readonly parts: AccountParts) {}

  get isOn(): boolean {
    return this.parts.settings.fediverseUsername !== undefined;
  }

  /** Such as `@me@example.com`. */
  get handle(): string {
    const { settings, addresses } = this.parts;
    return `@${settings.fediverseUsername}@${new URL(addresses.actor).host}`;
  }

  /** The owner's earlier accounts, as the owner wrote them. */
  get aliases(): string[] {
    return this.parts.settings.fediverseAliases ?? [];
  }

  async state(): Promise<AccountState> {
    return (await this.parts.store.get('state')) ?? {};
  }

  async remember(changes: AccountState): Promise<void> {
    await this.parts.store.update('state', (state) => ({ ...state, ...changes }));
  }

  async actor(): Promise<Json> {
    const { addresses, settings, key, presenter } = this.parts;
    const { home } = addresses.site;
    const { name, bioHtml, photo } = await presenter.profile();
    const { aliasIds, movedTo } = await this.state();
    const ids = new Map(aliasIds);
    const profiles = settings.links.filter(({ rel, href }) => rel === 'me' && href.startsWith('http'));
    return {
      id: addresses.actor,
      type: 'Person',
      preferredUsername: settings.fediverseUsername,
      name,
      summary: forTimelines(bioHtml),
      url: home,
      icon: photo && { type: 'Image', url: photo },
      attachment: [...new Set([home, ...profiles.map(({ href }) => href)])].map(profileField),
      published: timestamp(key.createdAt),
      inbox: addresses.inbox,
      outbox: addresses.outbox(),
      followers: addresses.followers,
      following: addresses.following,
      endpoints: { sharedInbox: addresses.inbox },
      manuallyApprovesFollowers: false,
      discoverable: true,
      indexable: true,
      attributionDomains: [new URL(home).hostname],
      // An address that has not been looked up may be the actor's own.
      alsoKnownAs: this.aliases.map((alias) => ids.get(alias) ?? alias).filter((id) => id.startsWith('http')),
      movedTo,
      publicKey: { id: addresses.key, owner: addresses.actor, publicKeyPem: key.publicKey },
    };
  }
}

function profileField(url: string): Json {
  const shown = escapeHtml(url.replace(/^https?:\/\/|\/$/g, ''));
  return {
    type: 'PropertyValue',
    name: new URL(url).hostname,
    value: `<a href="${escapeHtml(url)}" rel="me">${shown}</a>`,
  };
}
