import { MINUTE, type Clock } from '../clock.js';
import type { RecordStore } from '../records/record-store.js';
import { newSecret } from './secrets.js';
import type { SiteSecret } from './site-secret.js';

/** A browser in which the owner is signed in. */
export interface Session {
  /** The hash of the cookie, and the session's key in the store. */
  id: string;
  userAgent: string;
  createdAt: number;
  usedAt: number;
}

export type SessionStore = RecordStore<Session>;

/** The hashes are keyed with the site's secret, so a new secret ends every session. */
export class SessionService {
  constructor(
    private readonly store: SessionStore,
    private readonly secret: SiteSecret,
    private readonly clock: Clock,
    private readonly lifetimeMs: number,
  ) {}

  /** Resolves with the value for the cookie. */
  async create(userAgent: string): Promise<string> {
    for (const [id, session] of await this.store.list()) if (this.#isExpired(session)) await this.end(id);
    const [cookie, now] = [newSecret(), this.clock()];
    const id = await this.secret.sign('session', cookie);
    await this.store.put(id, { id, userAgent: userAgent.slice(0, 300), createdAt: now, usedAt: now });
    return cookie;
  }

  /** Extends the session that it finds. */
  async find(cookie: string): Promise<Session | undefined> {
    const session = await this.store.get(await this.secret.sign('session', cookie));
    if (!session || this.#isExpired(session)) return undefined;
    const usedAt = this.clock();
    if (usedAt - session.usedAt > Math.min(MINUTE, this.lifetimeMs / 10)) {
      // A full disk must not sign the owner out.
      await this.store.update(session.id, (current) => current && { ...current, usedAt }).catch(() => {});
    }
    return session;
  }

  /** The most recently used first. */
  async list(): Promise<Session[]> {
    const sessions = (await this.store.list()).map(([, session]) => session);
    return sessions.filter((session) => !this.#isExpired(session)).sort((a, b) => b.usedAt - a.usedAt);
  }

  async end(id: string): Promise<void> {
    if (/^[0-9a-f]{64}$/.test(id)) await this.store.delete(id);
  }

  async endAllExcept(keptId: string): Promise<void> {
    for (const [id] of await this.store.list()) if (id !== keptId) await this.end(id);
  }

  #isExpired({ usedAt }: Session): boolean {
    return this.clock() - usedAt > this.lifetimeMs;
  }
}
