import assert from 'node:assert/strict';
import { SessionService, TokenService, type SessionStore, type TokenStore } from '#core/access';
import { DAY } from '#core/clock';
import type { RecordStore } from '#core/records';
import type { Test } from './contract.js';

/** Registers the tests that every session store has to pass. `open` gives a new, empty one each time. */
export function sessionStoreContract(test: Test, open: () => SessionStore | Promise<SessionStore>): void {
  keyedStoreContract(test, open, (id, usedAt) => ({ id, userAgent: 'Café 🎉', createdAt: 1, usedAt }));

  test('keeps a session for as long as it is used, until it is ended', async () => {
    let now = Date.now();
    const sessions = new SessionService({ store: await open(), clock: () => now });
    const used = await sessions.create('Used');
    const idle = await sessions.create('Idle');
    now += 20 * DAY;
    await sessions.find(used);
    now += 20 * DAY;
    const session = await sessions.find(used);
    assert.equal(session?.userAgent, 'Used');
    assert.equal(await sessions.find(idle), undefined);
    await sessions.end(session.id);
    assert.deepEqual(await sessions.list(), []);
  });
}

/** Registers the tests that every token store has to pass. `open` gives a new, empty one each time. */
export function tokenStoreContract(test: Test, open: () => TokenStore | Promise<TokenStore>): void {
  keyedStoreContract(test, open, (id, usedAt) => ({
    id,
    name: 'Café 🎉',
    scopes: ['create', 'media'],
    clientId: 'https://app.example/',
    createdAt: 1,
    usedAt,
  }));

  test('verifies a token until it is revoked by its id', async () => {
    const tokens = new TokenService({ store: await open() });
    const secret = await tokens.create({ name: 'Phone', scopes: ['create'] });
    assert.deepEqual((await tokens.verify(secret)).scopes, ['create']);
    const [token] = await tokens.list();
    assert.equal(await tokens.revoke(token?.id ?? ''), true);
    await assert.rejects(tokens.verify(secret), { code: 'forbidden' });
  });
}

/** What both stores promise. Their keys are hashes. */
function keyedStoreContract<T extends { usedAt?: number }>(
  test: Test,
  open: () => RecordStore<T> | Promise<RecordStore<T>>,
  sample: (key: string, usedAt: number) => T,
): void {
  const first = 'a'.repeat(64);
  const second = 'b'.repeat(64);

  test('gives back what was put, by key and by the start of a key', async () => {
    const store = await open();
    for (const key of [second, first]) await store.put(key, sample(key, 1));
    assert.deepEqual(await store.get(first), sample(first, 1));
    assert.equal(await store.get('c'.repeat(64)), undefined);
    assert.deepEqual(await store.getMany([second, 'c'.repeat(64)]), [sample(second, 1)]);
    assert.deepEqual(await store.list('bb'), [[second, sample(second, 1)]]);
    const keys = (await store.list()).map(([key]) => key);
    assert.deepEqual(keys, [first, second]);
  });

  test('loses none of many updates at once', async () => {
    const store = await open();
    await store.put(first, sample(first, 0));
    const use = (): Promise<unknown> =>
      store.update(first, (current) => sample(first, (current?.usedAt ?? 0) + 1));
    await Promise.all(Array.from({ length: 10 }, use));
    assert.equal((await store.get(first))?.usedAt, 10);
  });

  test('hands what is deleted to one caller, and does not bring it back with an update', async () => {
    const store = await open();
    await store.put(first, sample(first, 1));
    const taken = await Promise.all([store.delete(first), store.delete(first)]);
    assert.deepEqual(taken.filter(Boolean), [sample(first, 1)]);
    await store.update(first, (current) => current && sample(first, 2));
    assert.deepEqual(await store.list(), []);
  });
}
