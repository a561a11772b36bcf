import type { Clock } from '#core/clock';
import { newSecret, sha256 } from '#core/crypto';
import { LIMITS } from '#core/limits';
import type { RecordStore } from '#core/records';

export interface StoredSecret<T> {
  value: T;
  expiresAt: number;
}

/** Secrets that each stand for a value, once and for a short time. Only their hashes are stored. */
export class OneTimeSecrets<T> {
  constructor(
    private readonly store: RecordStore<StoredSecret<T>>,
    private readonly clock: Clock,
    private readonly lifetimeMs: number,
  ) {}

  /** Stores a value, and resolves with a new secret for it. */
  async issue(value: T): Promise<string> {
    const secret = newSecret();
    const now = this.clock();
    // Anyone can start a sign-in. The oldest give way, since refusing new ones would lock the owner out.
    const newestFirst = (await this.store.list()).sort(([, a], [, b]) => b.expiresAt - a.expiresAt);
    for (const [position, [key, { expiresAt }]] of newestFirst.entries()) {
      if (expiresAt <= now || position >= LIMITS.pendingSecrets - 1) await this.store.delete(key);
    }
    await this.store.put(sha256(secret), { value, expiresAt: now + this.lifetimeMs });
    return secret;
  }

  async isValid(secret: string): Promise<boolean> {
    return ((await this.store.get(sha256(secret)))?.expiresAt ?? 0) > this.clock();
  }

  /** Uses a secret up, and resolves with its value. Undefined if it is unknown, used or expired. */
  async redeem(secret: string): Promise<T | undefined> {
    // Looking first keeps guesses from costing a write.
    return (await this.isValid(secret)) ? (await this.store.delete(sha256(secret)))?.value : undefined;
  }
}
