// The baselines. GET sends the bytes of the file that it names, from memory; POST writes one file durably.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import Koa from 'koa';

const pages = {};

async function write(ctx) {
  const name = randomUUID();
  const file = await open(`${name}.tmp`, 'wx');
  await file.write(await buffer(ctx.req));
  await file.sync();
  await file.close();
  await rename(`${name}.tmp`, `${name}.md`);
  ctx.status = 201;
}

new Koa()
  .use((ctx) => {
    if (ctx.method === 'POST') return write(ctx);
    ctx.type = 'html';
    ctx.body = pages[ctx.path] ??= ctx.path === '/' ? 'Ready' : readFileSync(ctx.path.slice(1));
  })
  .listen(process.env.PORT, '127.0.0.1');
