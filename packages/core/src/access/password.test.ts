import { MemoryRecordStore } from '#core/records/memory-record-store';
import { expect, test } from 'vitest';
import { Password } from './password.js';

test('refuses the old password if it is replaced during the check', async () => {
  const store = new MemoryRecordStore();
  const password = new Password(store);
  await password.set('the new password');
  const replacement = await store.get('password');
  await password.set('the old password');
  const check = password.matches('the old password');
  await store.put('password', replacement);
  expect(await check).toBe(false);
});
