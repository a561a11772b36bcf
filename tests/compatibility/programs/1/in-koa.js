// The whole site under /blog in a Koa app.
import Koa from 'koa';
import { openSite } from 'starpunk/http-koa';

const { PORT = '3000' } = process.env;
const site = await openSite({ settings: { ...process.env, SITE_URL: `http://localhost:${PORT}/blog/` } });

const app = new Koa();
app.use(site.middleware);
app.use((ctx) => (ctx.body = `The host's page at ${ctx.path}`));

const server = app.listen(PORT, 'localhost');
process.once('SIGTERM', () => server.close(site.close));
