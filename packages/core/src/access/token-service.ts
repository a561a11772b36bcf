import { DAY, MINUTE, systemClock, type Clock } from '#core/clock';
import { newSecret, sha256 } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import type { RecordStore } from '#core/records';
import type { Grant, TokenVerifier } from './grant.js';

/** A token that this site issued. The token itself is not stored, only its hash as the key. */
export interface Token extends Grant {
  /** Names the token in lists and commands, and is no secret. */
  id: string;
  name: string;
  createdAt: number;
  usedAt?: number;
}

/** The port for tokens. `tokenStoreContract` tests one. */
export type TokenStore = RecordStore<Token>;

export interface TokenServiceOptions {
  store: TokenStore;
  clock?: Clock;
  /** Asked about tokens that this service did not issue. */
  fallback?: TokenVerifier;
}

const PREFIX = 'starpunk_';
const IDLE_LIFETIME = 90 * DAY;

/** Issues, checks and revokes bearer tokens. One expires after 90 days without use. */
export class TokenService implements TokenVerifier {
  readonly #store: TokenStore;
  readonly #clock: Clock;
  readonly #fallback?: TokenVerifier;

  constructor({ store, clock = systemClock, fallback }: TokenServiceOptions) {
    this.#store = store;
    this.#clock = clock;
    this.#fallback = fallback;
  }

  /** Issues a token and resolves with it. It cannot be had again. Without a `clientId` it is an app of its own. */
  async create({ name, scopes, clientId }: Grant & { name: string }): Promise<string> {
    const secret = PREFIX + newSecret();
    const hash = sha256(secret);
    const id = hash.slice(0, 12);
    await this.#store.put(hash, { id, name, scopes, clientId, createdAt: this.#clock() });
    return secret;
  }

  /** One of our own tokens, if it is good. Counts as a use. */
  async find(secret: string): Promise<Token | undefined> {
    const hash = sha256(secret);
    const token = await this.#store.get(hash);
    if (!token || this.#isExpired(token)) return undefined;
    const usedAt = this.#clock();
    if (usedAt - (token.usedAt ?? 0) > MINUTE) {
      // A full disk must not lock readers out.
      await this.#store.update(hash, (current) => current && { ...current, usedAt }).catch(() => {});
    }
    return token;
  }

  async verify(secret: string): Promise<Grant> {
    // The prefix keeps a revoked token of ours from being shown to the outside provider.
    if (this.#fallback && !secret.startsWith(PREFIX)) return this.#fallback.verify(secret);
    const token = await this.find(secret);
    if (!token) {
      throw new StarPunkError('forbidden', 'The token is unknown, revoked or expired. Get a new one.');
    }
    return { scopes: token.scopes, clientId: token.clientId ?? `token:${token.id}` };
  }

  /** The tokens that have not expired, oldest first. */
  async list(): Promise<Token[]> {
    const tokens = (await this.#store.list()).map(([, token]) => token);
    return tokens.filter((token) => !this.#isExpired(token)).sort((a, b) => a.createdAt - b.createdAt);
  }

  /** Revokes a token, given itself or its id. Says whether there was one. */
  async revoke(tokenOrId: string): Promise<boolean> {
    const [byId] = /^[0-9a-f]{12}$/.test(tokenOrId) ? await this.#store.list(tokenOrId) : [];
    return (await this.#store.delete(byId?.[0] ?? sha256(tokenOrId))) !== undefined;
  }

  #isExpired({ usedAt, createdAt }: Token): boolean {
    return this.#clock() - (usedAt ?? createdAt) > IDLE_LIFETIME;
  }
}
