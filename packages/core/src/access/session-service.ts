import { DAY, MINUTE, systemClock, type Clock } from '#core/clock';
import { newSecret, sign } from '#core/crypto';
import type { RecordStore } from '#core/records';

/** A browser in which the owner is signed in. */
export interface Session {
  /** The hash of the cookie, and the session's key in the store. */
  id: string;
  userAgent: string;
  createdAt: number;
  usedAt: number;
}

/** The port for sessions. `sessionStoreContract` tests one. */
export type SessionStore = RecordStore<Session>;

export interface SessionServiceOptions {
  store: SessionStore;
  /** Keys the hashes of the cookies, so a new secret ends every session. */
  secret?: string | (() => Promise<string>);
  clock?: Clock;
  /** Counted from the last use; 30 days by default. */
  lifetimeMs?: number;
}

/** Makes and checks session cookies. Only their hashes are stored. */
export class SessionService {
  readonly #store: SessionStore;
  readonly #secret: () => Promise<string>;
  readonly #clock: Clock;
  readonly #lifetimeMs: number;

  constructor({ store, secret = '', clock = systemClock, lifetimeMs = 30 * DAY }: SessionServiceOptions) {
    this.#store = store;
    this.#secret = typeof secret === 'string' ? async () => secret : secret;
    this.#clock = clock;
    this.#lifetimeMs = lifetimeMs;
  }

  /** Starts a session, and resolves with the value for its cookie. */
  async create(userAgent = ''): Promise<string> {
    for (const [id, session] of await this.#store.list()) {
      if (this.#isExpired(session)) await this.end(id);
    }
    const cookie = newSecret();
    const id = await this.#idOf(cookie);
    const now = this.#clock();
    await this.#store.put(id, { id, userAgent: userAgent.slice(0, 300), createdAt: now, usedAt: now });
    return cookie;
  }

  /** The session of a cookie, if it is still good. Finding it extends it. */
  async find(cookie: string): Promise<Session | undefined> {
    const session = await this.#store.get(await this.#idOf(cookie));
    if (!session || this.#isExpired(session)) return undefined;
    const usedAt = this.#clock();
    if (usedAt - session.usedAt > Math.min(MINUTE, this.#lifetimeMs / 10)) {
      // A full disk must not sign the owner out.
      await this.#store.update(session.id, (current) => current && { ...current, usedAt }).catch(() => {});
    }
    return session;
  }

  /** The sessions that have not expired, the most recently used first. */
  async list(): Promise<Session[]> {
    const sessions = (await this.#store.list()).map(([, session]) => session);
    return sessions.filter((session) => !this.#isExpired(session)).sort((a, b) => b.usedAt - a.usedAt);
  }

  async end(id: string): Promise<void> {
    if (/^[0-9a-f]{64}$/.test(id)) await this.#store.delete(id);
  }

  async endAllExcept(keptId: string): Promise<void> {
    for (const [id] of await this.#store.list()) {
      if (id !== keptId) await this.end(id);
    }
  }

  async #idOf(cookie: string): Promise<string> {
    return sign(await this.#secret(), `session:${cookie}`);
  }

  #isExpired({ usedAt }: Session): boolean {
    return this.#clock() - usedAt > this.#lifetimeMs;
  }
}
