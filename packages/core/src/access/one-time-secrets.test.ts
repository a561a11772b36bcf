import { MINUTE } from '#core/clock';
import { LIMITS } from '#core/limits';
import { MemoryRecordStore } from '#core/records/memory-record-store';
import { expect, test } from 'vitest';
import { OneTimeSecrets } from './one-time-secrets.js';

test("keeps only so many sign-ins that were never finished, and the owner's still works", async () => {
  const store = new MemoryRecordStore();
  let now = 0;
  const states = new OneTimeSecrets(store, () => now++, 5 * MINUTE);
  for (let i = 0; i < LIMITS.pendingSecrets + 20; i++) await states.issue('stranger');
  const state = await states.issue('owner');
  for (let i = 0; i < 20; i++) await states.issue('stranger');
  expect(await store.list()).toHaveLength(LIMITS.pendingSecrets);
  expect(await states.redeem(state)).toBe('owner');
});
