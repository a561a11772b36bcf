// On plain node:http, with one view replaced and a reaction to each published note.
import { createServer } from 'node:http';
import { escapeHtml } from 'starpunk/core';
import { openSite } from 'starpunk/http-koa';

const { PORT = '3000' } = process.env;
const site = await openSite({
  settings: { ...process.env, PORT },
  views: {
    entry: ({ note, html }) =>
      `${html}<p>${escapeHtml(note.slug)} has ${note.content.length} characters.</p>`,
  },
});
site.onPublish((note, url) => console.log(`Published: ${url}`));

const server = createServer(site.handler).listen(PORT, 'localhost');
process.once('SIGTERM', () => server.close(site.close));
