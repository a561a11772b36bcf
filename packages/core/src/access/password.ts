import { scrypt } from 'node:crypto';
import { isSameSecret, newSecret } from '#core/crypto';
import { invalid } from '#core/errors';
import type { RecordStore } from '#core/records';

interface Derivation {
  salt: string;
  cost: { N: number; r: number; p: number };
}

const MIN_LENGTH = 10;
/** The scrypt parameters. They are as strong as N = 2^17, in an eighth of the memory. */
const COST = { N: 2 ** 14, r: 8, p: 5 };

/** The owner's optional password. Whoever calls `matches` has to throttle it. */
export class Password {
  constructor(private readonly store: RecordStore<Derivation & { hash: string }>) {}

  async isSet(): Promise<boolean> {
    return (await this.store.get('password')) !== undefined;
  }

  async set(password: string): Promise<void> {
    if ([...password].length < MIN_LENGTH) {
      throw invalid(`A password needs at least ${MIN_LENGTH} characters.`);
    }
    const derivation = { salt: newSecret(), cost: COST };
    await this.store.put('password', { ...derivation, hash: await derive(password, derivation) });
  }

  async remove(): Promise<void> {
    await this.store.delete('password');
  }

  async matches(password: string): Promise<boolean> {
    const stored = await this.store.get('password');
    if (!stored) return false;
    const hash = await derive(password, stored);
    // Read again, since deriving takes long enough for the password to have been changed meanwhile.
    const current = await this.store.get('password');
    return current !== undefined && isSameSecret(hash, current.hash);
  }
}

function derive(password: string, { salt, cost }: Derivation): Promise<string> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, cost, (error, key) => {
      if (error) reject(error);
      else resolve(key.toString('hex'));
    });
  });
}
