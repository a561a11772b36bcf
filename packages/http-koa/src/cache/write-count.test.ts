import { expect, test } from 'vitest';
import { WriteCount } from './write-count.js';

async function counted() {
  const store = { revision: 10 };
  const writes = new WriteCount();
  const hasForeign = () => writes.hasForeignWrites(async () => store.revision);
  await hasForeign();
  return { store, writes, hasForeign };
}

test("finds another process's write among its own, once", async () => {
  const { store, writes, hasForeign } = await counted();
  await writes.count(async () => store.revision++);
  expect(await hasForeign()).toBe(false);
  await writes.count(async () => store.revision++);
  store.revision++;
  expect([await hasForeign(), await hasForeign()]).toEqual([true, false]);
});

test('finds one that hid behind a write under way', async () => {
  const { store, writes, hasForeign } = await counted();
  let finish;
  const writing = writes.count(() => new Promise((resolve) => (finish = resolve)));
  store.revision++;
  expect(await hasForeign()).toBe(false);
  finish(store.revision++);
  await writing;
  expect(await hasForeign()).toBe(true);
});
