// The whole site under /blog in an Express app.
import express from 'express';
import { openSite } from 'starpunk/http-koa';

const { PORT = '3000' } = process.env;
const site = await openSite({ settings: { ...process.env, SITE_URL: `http://localhost:${PORT}/blog/` } });

const app = express();
app.use('/blog', site.handler);
// Body parsers come after the site, which reads its own bodies.
app.use(express.urlencoded());
app.use((request, response) => response.type('text').send(`The host's page at ${request.path}`));

const server = app.listen(PORT, 'localhost');
process.once('SIGTERM', () => server.close(site.close));
