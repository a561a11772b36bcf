import { once } from 'node:events';
import Koa from 'koa';
import { expect, onTestFinished, test } from 'vitest';
import { answerSlowly } from './slow-answer.js';

test('a long check starts its answer before it is done, and the answer is still JSON', async () => {
  let finish;
  const work = new Promise((resolve) => (finish = resolve));
  const server = new Koa().use((ctx) => answerSlowly(ctx, work, 5)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());

  const response = await fetch(`http://127.0.0.1:${server.address().port}/`);
  finish({ complete: true });
  expect(await response.json()).toEqual({ complete: true });
});
