import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { slowReply } from './slow-reply.js';

test('a long check starts its answer before it is done, and the answer is still JSON', async () => {
  let finish;
  const { body } = await slowReply(new Promise((resolve) => (finish = resolve)), 5);
  setTimeout(() => finish({ complete: true }), 20);
  expect(await json(body)).toEqual({ complete: true });
});
