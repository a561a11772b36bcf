import { sha256 } from '#core/crypto';
import type { RecordStore } from '#core/records';
import { hostOf, type Post, type ReceivedResponse } from './response.js';

/** What the owner has decided about a person on a host, or about a whole host. */
export interface Verdict {
  host: string;
  /** Absent for the whole host. */
  person?: { name: string; url?: string };
  verdict: 'trusted' | 'blocked';
  /** Data format 1 trusted a whole host for one approval. Such a verdict lacks this. */
  isChosen?: true;
}

/** As much of a response as says who sent it. */
type Sent = Pick<ReceivedResponse, 'host' | 'account'> & { post: Pick<Post, 'author'> };

/**
 * Whom the owner trusts and blocks. A person counts together with the host that vouches for them, since any page can
 * claim any author, and a bridge such as Bridgy speaks for thousands.
 */
export class Senders {
  #isCarriedOver = false;

  constructor(
    private readonly store: RecordStore<Verdict>,
    private readonly listApproved: () => Promise<Sent[]>,
  ) {}

  /** Every verdict by its key, sorted by host. */
  async list(): Promise<[key: string, verdict: Verdict][]> {
    // A full disk must not keep the owner from the admin.
    await this.#carryOver().catch(() => {});
    return (await this.store.list()).sort(([, a], [, b]) => a.host.localeCompare(b.host));
  }

  /** An account is only trusted by itself, since anyone can get one on the same server. */
  async isTrusted(sent: Sent): Promise<boolean> {
    await this.#carryOver();
    const personKey = keyOf(personOf(sent));
    const verdicts = await this.store.getMany(sent.account ? [personKey] : [keyOf(sent), personKey]);
    return verdicts.some(({ verdict }) => verdict === 'trusted');
  }

  /** Whether the host, or somebody on it, is trusted. Of a response that is not fetched yet, only the host is known. */
  async trustsSomebodyAt(host: string): Promise<boolean> {
    await this.#carryOver();
    const verdicts = await this.store.list(keyOf({ host }));
    return verdicts.some(([, { verdict }]) => verdict === 'trusted');
  }

  /** A block of a host covers its subdomains. */
  async isHostBlocked(host: string): Promise<boolean> {
    return (await this.#blockedAmong(hostKeysOf(host))).size > 0;
  }

  async withoutBlocked<T extends Sent>(responses: T[]): Promise<T[]> {
    const keysOf = (sent: Sent): string[] => [keyOf(personOf(sent)), ...hostKeysOf(sent.host)];
    const blocked = await this.#blockedAmong(responses.flatMap(keysOf));
    return blocked.size === 0
      ? responses
      : responses.filter((sent) => !keysOf(sent).some((key) => blocked.has(key)));
  }

  judgePerson(sent: Sent, verdict: Verdict['verdict']): Promise<void> {
    return this.#put({ ...personOf(sent), verdict });
  }

  judgeHost(host: string, verdict: Verdict['verdict']): Promise<void> {
    return this.#put({ host, verdict });
  }

  async forget(key: string): Promise<void> {
    await this.store.delete(key);
  }

  #put(verdict: Verdict): Promise<void> {
    return this.store.put(keyOf(verdict), { ...verdict, isChosen: true });
  }

  async #blockedAmong(keys: string[]): Promise<Set<string>> {
    const verdicts = keys.length > 0 ? await this.store.getMany([...new Set(keys)]) : [];
    return new Set(verdicts.filter(({ verdict }) => verdict === 'blocked').map(keyOf));
  }

  /** Turns each host that data format 1 trusted into the people from it whose responses are shown. */
  async #carryOver(): Promise<void> {
    if (this.#isCarriedOver) return;
    const old = (await this.store.list()).filter(
      ([, { verdict, isChosen }]) => verdict === 'trusted' && !isChosen,
    );
    const approved = old.length > 0 ? await this.listApproved() : [];
    for (const [key, { host }] of old) {
      const people = approved.filter((sent) => sent.host === host).map(personOf);
      for (const [personKey, person] of new Map(people.map((one) => [keyOf(one), one]))) {
        await this.store.update(
          personKey,
          (known) => known ?? { ...person, verdict: 'trusted', isChosen: true },
        );
      }
      await this.store.delete(key);
    }
    this.#isCarriedOver = true;
  }
}

function personOf({ host, account, post: { author } }: Sent): Pick<Verdict, 'host' | 'person'> {
  return { host, person: { name: author.name, url: account ?? author.url } };
}

/** Stands for whatever an account sends. */
export function sentBy(account: string, name = account): Sent {
  return { host: hostOf(account), account, post: { author: { name } } };
}

/** A person's key starts with their host's. They are known by their address, and only without one by their name. */
export function keyOf({ host, person }: Pick<Verdict, 'host' | 'person'>): string {
  if (!person) return sha256(host);
  const identity = person.url?.replace(/^https?:|\/$/g, '') ?? `name:${person.name}`;
  return `${sha256(host)}/${sha256(identity)}`;
}

/** Those of a host and of each domain above it. */
function hostKeysOf(host: string): string[] {
  const labels = host.split('.');
  return labels.map((_, i) => keyOf({ host: labels.slice(i).join('.') }));
}
