// Talks HTTP to a site on loopback. The fixtures' generator and the tests share it, so both ask the same questions.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { HOME } from './old-site.js';

/** The fields of a note in the releases, without `version` and `file`, which are the storage's own business. */
const NOTE_FIELDS =
  `id slug formerSlugs type content format contentHash status visibility published undated updated
  deleted properties clientId syndicateTo aliases origin page pinned lineBreaks`.split(/\s+/);

/** Serves a `Site`. Requests take a path, or a URL under the site's public address. */
export async function serve(site) {
  const server = createServer(site.handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = `http://127.0.0.1:${server.address().port}/`;

  const local = (path) => address + (path.startsWith(HOME) ? path.slice(HOME.length) : path);
  const request = (path, init) => fetch(local(path), { redirect: 'manual', ...init });
  const bearer = (token) => ({ Authorization: `Bearer ${token}` });
  const cookieOf = (session) => (session ? { Cookie: `starpunk_session=${session}` } : {});

  return {
    request,
    status: async (path) => (await request(path)).status,
    /** A page as a visitor sees it, or the owner if there is a session. */
    page: async (path, session) => (await request(path, { headers: cookieOf(session) })).text(),
    submit: (path, fields, session) =>
      request(path, {
        method: 'POST',
        headers: { Origin: new URL(HOME).origin, ...cookieOf(session) },
        body: new URLSearchParams(fields),
      }),
    query: (search, token) => request(`micropub?${search}`, { headers: bearer(token) }),
    micropub: (json, token) =>
      request('micropub', {
        method: 'POST',
        headers: { ...bearer(token), 'Content-Type': 'application/json' },
        body: JSON.stringify(json),
      }),
    async upload(name, bytes, token) {
      const body = new FormData();
      body.set('file', new Blob([bytes]), name);
      const response = await request('micropub/media', { method: 'POST', headers: bearer(token), body });
      assert.equal(response.status, 201, await response.text());
      return response.headers.get('Location');
    },
    async hashOf(path) {
      const bytes = await (await request(path)).arrayBuffer();
      return createHash('sha256').update(Buffer.from(bytes)).digest('hex');
    },
    /** Every note by its slug, hidden and deleted ones too. */
    async notes() {
      const notes = {};
      for (const deleted of [false, true]) {
        for await (const note of site.notes.as('owner').all({ deleted })) {
          const fields = NOTE_FIELDS.map((field) => [field, note[field]]);
          notes[note.slug] = Object.fromEntries(fields);
        }
      }
      return notes;
    },
    async feedIds() {
      const { items } = await (await request('feed.json')).json();
      return items.map(({ id }) => id);
    },
    async close() {
      server.close().closeAllConnections();
      await site.close();
    },
  };
}
