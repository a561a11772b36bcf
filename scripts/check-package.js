// Installs StarPunk outside the checkout as a user would, publishes a post and uses the library.
// Usage: node scripts/check-package.js [pack] [git]. The git install sees only what is committed.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readJson, ROOT } from './build-state.js';
import { checkSite, run } from './check-site.js';

const SOURCES = {
  pack(folder) {
    const [{ filename }] = JSON.parse(
      run('npm', ['pack', '--json', '--pack-destination', folder], { cwd: ROOT }),
    );
    return join(folder, filename);
  },
  git: () => `git+${pathToFileURL(ROOT)}`,
};

/** Uses every entry point, so that each one's types are checked and its imports are loaded. */
const PROGRAM = `
import assert from 'node:assert/strict';
import { FileBlobStore, withMarkdownFolder } from 'starpunk/adapters-fs';
import { openPostgresStorage } from 'starpunk/adapters-postgres';
import { S3BlobStore } from 'starpunk/adapters-s3';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import { memoryStorage, type TokenStore } from 'starpunk/core';
import { openSite } from 'starpunk/http-koa';
import { discoverEndpoints, SignInClient } from 'starpunk/indieauth';
import { micropubHandler } from 'starpunk/micropub';
import { tokenStoreContract } from 'starpunk/testing';

const openTokenStore = (): TokenStore => memoryStorage().records('tokens');
const contractTests: (() => Promise<void>)[] = [];
tokenStoreContract((name, test) => contractTests.push(test), openTokenStore);
for (const test of contractTests) await test();

const database = await openSqliteStorage({ path: 'own.db' });
const site = await openSite({
  settings: { DATA_PATH: 'own', LOG_LEVEL: 'warn' },
  storage: await withMarkdownFolder(database, { dataPath: 'own' }),
  blobs: new FileBlobStore('own/media'),
  tokenStore: openTokenStore(),
});
const token = await site.tokens.create({ name: 'Program', scopes: ['create'] });
const micropub = micropubHandler({ notes: site.notes, tokens: site.tokens, siteUrl: site.url });
const created = await micropub(
  new Request(site.url + 'micropub', {
    method: 'POST',
    headers: { authorization: 'Bearer ' + token },
    body: new URLSearchParams({ content: 'Hello from a program' }),
  }),
);
const page = await site.fetch(new Request(created.headers.get('location') ?? ''));
assert.match(await page.text(), /Hello from a program/);
const note = await site.notes.as('visitor').find('hello-from-a-program');
await site.close();

await assert.rejects(discoverEndpoints('nobody'), /must be a URL/);
assert.throws(() => new SignInClient({ me: 'nobody', clientId: site.url, redirectUri: site.url }), /must be a URL/);

// The optional packages are not installed with StarPunk, and their adapters say how to get them.
await assert.rejects(openPostgresStorage('postgres://localhost/none'), /npm install pg/);
const bucket = { url: 'http://localhost/none', accessKeyId: 'key', secretAccessKey: 'secret' };
await assert.rejects(S3BlobStore.open(bucket), /npm install aws4fetch/);

// @ts-expect-error: this would pass if the package came without types.
note.slug satisfies number;
console.log(note.slug);
`;

function install(source, cwd) {
  const { dependencies } = readJson('scripts/build-tools/package.json');
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${dependencies[name]}`);
  const project = { private: true, type: 'module', allowScripts: { sqlite3: true } };
  writeFileSync(join(cwd, 'package.json'), JSON.stringify(project));
  run('npm', ['install', '--no-audit', '--no-fund', '--allow-git=root', source, ...tools], { cwd });
}

function checkLibrary(cwd) {
  writeFileSync(join(cwd, 'program.ts'), PROGRAM);
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--types', 'node'];
  execFileSync(join(cwd, 'node_modules/.bin/tsc'), [...flags, 'program.ts'], { cwd, stdio: 'inherit' });
  assert.equal(run(process.execPath, ['program.js'], { cwd }), 'hello-from-a-program');
}

for (const entry of Object.keys(readJson('package.json').exports)) {
  assert.ok(PROGRAM.includes(`'starpunk${entry.slice(1)}'`), `The program does not use ${entry} yet.`);
}

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : Object.keys(SOURCES)) {
  assert.ok(Object.hasOwn(SOURCES, name), `Choose pack or git, not ${name}.`);
  const folder = mkdtempSync(join(tmpdir(), `starpunk-${name}-`));
  console.error(`${name}: installing in ${folder}, which is kept if a check fails.`);
  install(SOURCES[name](folder), folder);
  const starpunk = join(folder, 'node_modules/.bin/starpunk');
  await checkSite({ cwd: folder, start: [starpunk, 'serve'], starpunk: [starpunk] });
  checkLibrary(folder);
  rmSync(folder, { recursive: true });
  console.log(`${name}: the site published a post, and a program used every entry point.`);
}
