// A site on a storage of one's own. The starpunk command cannot reach that, so the host hands out the ways in.
import { createServer } from 'node:http';
import { MemoryBlobStore } from 'starpunk/core';
import { openSite } from 'starpunk/http-koa';
import { openMyStorage } from './my-storage.js';

const { PORT = '3000' } = process.env;
const site = await openSite({ settings: { PORT }, storage: openMyStorage(), blobs: new MemoryBlobStore() });

console.log(`Sign in: ${await site.loginLinks.create()}`);
console.log(`Token: ${await site.tokens.create({ name: 'Phone', scopes: ['create'] })}`);

const server = createServer(site.handler).listen(PORT, 'localhost');
process.once('SIGTERM', () => server.close(site.close));
