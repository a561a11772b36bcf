import { randomBytes, randomUUID } from 'node:crypto';
import type { RecordStore } from '#core/records';
import type { SitePast } from '#core/site-urls';
import type { Storage } from '#core/storage';

/** In the collection `site`. */
export const IDENTITY_KEY = 'identity';

interface Address {
  home: string;
  /** The home page of the static copy. */
  copyUrl?: string;
}

/** The time between a snapshot and its restore. */
interface Gap {
  from: number;
  until: number;
}

export interface IdentityRecord {
  /** Tells the site's own snapshots from another's. */
  siteId: string;
  /** Where the site has been served, oldest first, and the id of the first note that was made there. */
  addresses: (Address & { firstId: number })[];
  /** The address from which it may send. */
  sendsFrom?: string;
  restores: SitePast['restores'];
  /** The last restore at which nothing told what the site had done since the snapshot. */
  gap?: Gap;
}

/** Remembers where the site has been served and when it was restored, and from that whether it may send. */
export class Identity {
  readonly #store: RecordStore<IdentityRecord>;
  #record?: IdentityRecord;

  constructor(private readonly storage: Storage) {
    this.#store = storage.records('site');
  }

  /** Undefined for data that has never been served or restored since data format 3. */
  get record(): IdentityRecord | undefined {
    return this.#record;
  }

  async load(): Promise<void> {
    this.#record = await this.#store.get(IDENTITY_KEY);
  }

  /** The site's past as seen from its server's address, or from that of its static copy. */
  pastAt(home: string, isCopy = false): SitePast {
    const { addresses = [], restores = [] } = this.#record ?? {};
    const copyUrls = addresses.flatMap(({ copyUrl }) => copyUrl ?? []);
    const homes = addresses.map((address, i) => {
      const firstCopy = addresses.slice(i).find(({ copyUrl }) => copyUrl)?.copyUrl;
      return { firstId: address.firstId, home: isCopy ? (firstCopy ?? home) : address.home };
    });
    const inUse = [home, addresses.at(-1)?.copyUrl, isCopy && addresses.at(-1)?.home];
    const formerHomes = new Set([...addresses.map((address) => address.home), ...copyUrls]);
    return {
      // A build for an address where the site has never been served has feeds of its own.
      homes: homes.some((known) => known.home === home) ? homes : [],
      restores,
      formerHomes: [...formerHomes].filter((former) => !inUse.includes(former)),
    };
  }

  /**
   * Records that the site is being served at an address. If that is a new one and something is out there, the site is
   * held. `earlierHome` is where the data says that it was, if that has not been recorded.
   */
  async arriveAt(
    address: Address,
    outThere: () => Promise<{ hasSomething: boolean; earlierHome?: string }>,
  ): Promise<void> {
    const { addresses = [], sendsFrom } = this.#record ?? {};
    if (sendsFrom === address.home && isSameAddress(addresses.at(-1), address)) return;
    const { hasSomething, earlierHome = address.home } = await outThere();
    const firstId = (await this.storage.notes.lastId()) + 1;
    await this.#change((record) => {
      const first = { ...address, home: earlierHome, firstId: 1 };
      const known = record.addresses.length > 0 ? record.addresses : [first];
      return {
        addresses: isSameAddress(known.at(-1), address) ? known : [...known, { ...address, firstId }],
        sendsFrom: hasSomething ? (record.sendsFrom ?? earlierHome) : address.home,
      };
    });
  }

  /** The address at which the site was served before, for as long as it is held at its present one. */
  async heldFrom(): Promise<string | undefined> {
    if (!formerOf(this.#record)) return undefined;
    // A command or another node may have ended it.
    const stored = await this.#store.get(IDENTITY_KEY);
    if (stored && stored.sendsFrom === this.#record?.addresses.at(-1)?.home) this.#record = stored;
    return formerOf(this.#record);
  }

  /** Lets the site send from the address at which it was last served, and resolves with that if it was held. */
  async resume(): Promise<string | undefined> {
    await this.load();
    if (!formerOf(this.#record)) return undefined;
    await this.#change(({ addresses }) => ({ sendsFrom: addresses.at(-1)?.home }));
    return this.#record?.sendsFrom;
  }

  /** There is a gap, unless the ledgers have been brought up to date from the data that was replaced. */
  async noteRestore(gap?: Gap): Promise<void> {
    const restore = {
      firstId: (await this.storage.notes.lastId()) + 1,
      mark: randomBytes(4).toString('hex'),
    };
    await this.#change((record) => ({ restores: [...record.restores, restore], gap: gap ?? record.gap }));
  }

  /** The change holds in this process also if it cannot be stored. */
  async #change(change: (record: IdentityRecord) => Partial<IdentityRecord>): Promise<void> {
    const changed = (
      record: IdentityRecord = { siteId: randomUUID(), addresses: [], restores: [] },
    ): IdentityRecord => ({
      ...record,
      ...change(record),
    });
    this.#record = changed(this.#record);
    this.#record = await this.#store.update(IDENTITY_KEY, changed);
  }
}

function isSameAddress(known: Address | undefined, { home, copyUrl }: Address): boolean {
  return known?.home === home && known.copyUrl === copyUrl;
}

function formerOf(record?: IdentityRecord): string | undefined {
  return record?.sendsFrom === record?.addresses.at(-1)?.home ? undefined : record?.sendsFrom;
}
