// The whole site under /blog in a Hono app. Next.js and Astro hand it their requests in the same way.
import { serve } from '@hono/node-server';
import { getConnInfo } from '@hono/node-server/conninfo';
import { Hono } from 'hono';
import { openSite } from 'starpunk/http-koa';

const { PORT = '3000' } = process.env;
const site = await openSite({ settings: { ...process.env, SITE_URL: `http://localhost:${PORT}/blog/` } });

const app = new Hono();
// With the visitor's address, each visitor has rate limits of their own.
app.all('/blog/*', (c) => site.fetch(c.req.raw, { clientAddress: getConnInfo(c).remote.address }));
app.all('*', (c) => c.text(`The host's page at ${c.req.path}`));

const server = serve({ fetch: app.fetch, port: Number(PORT), hostname: 'localhost' });
process.once('SIGTERM', () => server.close(site.close));
