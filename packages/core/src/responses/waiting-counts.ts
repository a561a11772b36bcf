import { isDeepStrictEqual } from 'node:util';
import { StarPunkError } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { RecordStore } from '#core/records';
import { siteOf } from './site-of.js';

/** A count for each site. They are pairs rather than an object, since strangers choose the names. */
export type CountsBySite = [site: string, count: number][];

const KEY = 'waiting';

/** How many responses from each site wait for the owner. Kept in one record, so that nobody need read them all. */
export class WaitingCounts {
  constructor(
    private readonly store: RecordStore<CountsBySite>,
    /** The host of each waiting response, for when there is no record yet. */
    private readonly listHosts: () => Promise<string[]>,
  ) {}

  async total(): Promise<number> {
    const counts = await this.#read();
    return counts.reduce((sum, [, count]) => sum + count, 0);
  }

  /** Throws unless one more response from this host may wait. */
  async checkRoom(host: string): Promise<void> {
    const { waitingMentions, waitingMentionsPerSite } = LIMITS;
    const site = siteOf(host);
    const counts = new Map(await this.#read());
    if ((counts.get(site) ?? 0) >= waitingMentionsPerSite) {
      throw limitReached(`${waitingMentionsPerSite} mentions from ${site}`);
    }
    // A site that got past its share before there were limits does not use up the others'.
    let total = 0;
    for (const count of counts.values()) total += Math.min(count, waitingMentionsPerSite);
    if (total >= waitingMentions) throw limitReached(`${waitingMentions} mentions`);
  }

  /** Changes the count of a host's site. Call it after the response has been written. */
  async change(host: string, by: 1 | -1): Promise<void> {
    const site = siteOf(host);
    await this.store.update(KEY, (stored) => {
      if (!stored) return undefined;
      const counts = new Map(stored);
      counts.set(site, (counts.get(site) ?? 0) + by);
      return [...counts].filter(([, count]) => count > 0);
    });
  }

  /** Counts anew, which also mends what a crash between two writes has left. */
  async reset(hosts: string[]): Promise<CountsBySite> {
    const counts = new Map<string, number>();
    for (const site of hosts.map(siteOf)) counts.set(site, (counts.get(site) ?? 0) + 1);
    const stored = await this.store.get(KEY);
    // A full disk must not keep the owner from the admin.
    if (!stored || !isDeepStrictEqual(new Map(stored), counts)) {
      await this.store.put(KEY, [...counts]).catch(() => {});
    }
    return [...counts];
  }

  async #read(): Promise<CountsBySite> {
    return (await this.store.get(KEY)) ?? this.reset(await this.listHosts());
  }
}

function limitReached(mentions: string): StarPunkError {
  return new StarPunkError(
    'too_many_requests',
    `The limit of ${mentions} that wait for approval is reached. Try again later.`,
  );
}
