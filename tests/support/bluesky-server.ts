import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { freePort } from '../../bench/free-port.js';
import { loopbackOnly } from '../../bench/loopback-only.js';
import { startWeb } from './web.js';

/** Until `peers/bluesky/install` has run, these tests are skipped, except in CI. */
export const lacksBluesky = !existsSync('peers/bluesky/node_modules') && !process.env.CI;

const POSTS = 'app.bsky.feed.post';
const METHODS = [
  ...['createSession', 'refreshSession', 'getSession'].map((name) => `com.atproto.server.${name}`),
  ...['createRecord', 'getRecord', 'listRecords', 'deleteRecord', 'uploadBlob'].map(
    (name) => `com.atproto.repo.${name}`,
  ),
  ...['getPostThread', 'getLikes', 'getRepostedBy'].map((name) => `app.bsky.feed.${name}`),
  'com.atproto.identity.resolveHandle',
];

/** Runs a real Bluesky server for the tests of one file, and returns the function that gives a test an account. */
export function useBluesky() {
  const ports = {};
  let child, folder;
  let accounts = 0;
  beforeAll(async () => {
    if (lacksBluesky) return;
    folder = await mkdtemp(join(tmpdir(), 'starpunk-pds-'));
    for (const name of ['pds', 'directory', 'appView']) ports[name] = await freePort();
    child = fork('peers/bluesky/start.js', [folder, ...Object.values(ports)], {
      execArgv: [],
      env: loopbackOnly(process.env),
    });
    const [message] = await Promise.race([once(child, 'message'), once(child, 'exit')]);
    if (message !== 'ready') throw new Error('The Bluesky server did not start. Run peers/bluesky/install.');
  }, 180_000);
  afterAll(async () => {
    if (child?.kill()) await once(child, 'exit');
    if (folder) await rm(folder, { recursive: true });
  });

  async function ask(method, json, token) {
    const answer = await fetch(`http://127.0.0.1:${ports.pds}/xrpc/${method}`, {
      method: json ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify(json),
    });
    if (!answer.ok) throw new Error(await answer.text());
    return answer.json();
  }

  async function signUp() {
    const handle = `person${++accounts}.test`;
    const account = { handle, email: `${handle}@example.net`, password: 'secret' };
    const { did, accessJwt } = await ask('com.atproto.server.createAccount', account);
    const post = (fields) => {
      const record = { $type: POSTS, createdAt: new Date().toISOString(), ...fields };
      return ask('com.atproto.repo.createRecord', { repo: did, collection: POSTS, record }, accessJwt);
    };
    return { handle, did, post };
  }

  async function postsOf({ did }) {
    const { records } = await ask(
      `com.atproto.repo.listRecords?repo=${did}&collection=${POSTS}&reverse=true`,
    );
    return records.map(({ uri, cid, value }) => ({
      ...value,
      uri,
      cid,
      url: `https://bsky.app/profile/${did}/post/${uri.split('/').at(-1)}`,
      photos:
        value.embed?.images?.map(({ image, alt }) => ({ type: image.mimeType, size: image.size, alt })) ?? [],
    }));
  }

  /**
   * `web` passes requests on to the server, so that a test can see or spoil them, and `loseAnswers` drops that many
   * answers to a new post. `posts` is what the server holds. It has no app view, so `appView` stands in for one.
   */
  return async function startBluesky({ loseAnswers = 0 } = {}) {
    const [owner, posts] = [await signUp(), []];
    async function passOn({ method, url, path, headers: { authorization, 'content-type': type }, bytes }) {
      const answer = await fetch(`http://127.0.0.1:${ports.pds}${url}`, {
        method,
        headers: { ...(authorization && { authorization }), ...(type && { 'content-type': type }) },
        body: bytes.length > 0 ? bytes : undefined,
      });
      const body = await answer.text();
      if (/(create|delete)Record$/.test(path)) posts.splice(0, Infinity, ...(await postsOf(owner)));
      if (path.endsWith('createRecord') && loseAnswers-- > 0) return undefined;
      return { status: answer.status, headers: { 'content-type': 'application/json' }, body };
    }
    const web = await startWeb(Object.fromEntries(METHODS.map((method) => [`/xrpc/${method}`, passOn])));
    return {
      web,
      appView: await startWeb({}, ports.appView),
      directory: `http://127.0.0.1:${ports.directory}/`,
      server: `http://localhost:${ports.pds}/`,
      owner,
      posts,
      signUp,
      settings: { BLUESKY_URL: web.url, BLUESKY_HANDLE: owner.handle, BLUESKY_PASSWORD: 'secret' },
    };
  };
}
