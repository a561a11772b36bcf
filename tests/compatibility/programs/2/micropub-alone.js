// A Micropub endpoint in an app that has its own pages, without Koa or a database.
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { MemoryBlobStore, memoryStorage, NoteService, renderContent, TokenService } from 'starpunk/core';
import { micropubHandler } from 'starpunk/micropub';

const { PORT = '3000' } = process.env;
const storage = memoryStorage();
const notes = new NoteService({ store: storage.notes });
const tokens = new TokenService({ store: storage.records('tokens') });
const micropub = micropubHandler({
  notes,
  tokens,
  siteUrl: `http://localhost:${PORT}/`,
  blobs: new MemoryBlobStore(),
});

const app = new Hono();
for (const path of ['/micropub', '/micropub/media', '/media/*']) app.all(path, (c) => micropub(c.req.raw));
app.get('/note/:slug', async (c) =>
  c.html(renderContent(await notes.as('visitor').find(c.req.param('slug')))),
);
// A note that is hidden or deleted rejects with the status to send.
app.onError(({ status = 500, message }, c) => c.text(message, status));

console.log(await tokens.create({ name: 'Phone', scopes: ['create', 'delete'] }));
const server = serve({ fetch: app.fetch, port: Number(PORT), hostname: 'localhost' });
process.once('SIGTERM', () => server.close());
