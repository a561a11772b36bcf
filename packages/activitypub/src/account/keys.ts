import { createPrivateKey, generateKeyPair, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import type { Clock } from '#core/clock';
import type { RecordStore } from '#core/records';

/** Both halves are in PEM. */
interface StoredKey {
  publicKey: string;
  privateKey: string;
  createdAt: number;
}

export interface AccountKey extends Omit<StoredKey, 'privateKey'> {
  privateKey: KeyObject;
}

/** The account's RSA key, which is made once. Of several processes that start together, the first one's stands. */
export async function loadKey(store: RecordStore<StoredKey>, clock: Clock): Promise<AccountKey> {
  let stored = await store.get('key');
  if (!stored) {
    const pair = await promisify(generateKeyPair)('rsa', {
      modulusLength: 2048,
      publicKeyEncoding: { type: 'spki', format: 'pem' },
      privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    });
    const candidate = { ...pair, createdAt: clock() };
    stored = (await store.update('key', (first) => first ?? candidate)) ?? candidate;
  }
  return { ...stored, privateKey: createPrivateKey(stored.privateKey) };
}
