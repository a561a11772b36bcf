// Installs StarPunk outside the checkout as a user would, publishes a post and uses the library.
// Usage: node scripts/check-package.js [pack] [git]. The git install sees only what is committed.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { freePort } from '../bench/free-port.js';
import { readJson, ROOT } from './build-state.js';

const SOURCES = {
  pack(folder) {
    const [{ filename }] = JSON.parse(
      run('npm', ['pack', '--json', '--pack-destination', folder], { cwd: ROOT }),
    );
    return join(folder, filename);
  },
  git: () => `git+${pathToFileURL(ROOT)}`,
};

const PROGRAM = `
import { memoryStorage, NoteService } from 'starpunk/core';

const notes = new NoteService({ store: memoryStorage().notes, clock: Date.now });
const note = await notes.create({ content: 'Hello from a program' });
// @ts-expect-error: this would pass if the package came without types.
note.slug satisfies number;
console.log(note.slug);
`;

function run(command, args, options) {
  return execFileSync(command, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    ...options,
  }).trim();
}

function install(source, cwd) {
  const { devDependencies } = readJson('package.json');
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`);
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run('npm', ['install', '--no-audit', '--no-fund', source, ...tools], { cwd });
}

async function waitUntilHealthy(site, server) {
  for (let tries = 0; tries < 300 && server.exitCode === null; tries++) {
    if ((await fetch(`${site}health`).catch(() => undefined))?.ok) return;
    await pause(100);
  }
  assert.fail('starpunk serve did not come up');
}

async function checkSite(cwd) {
  const port = await freePort();
  const site = `http://127.0.0.1:${port}/`;
  const starpunk = join(cwd, 'node_modules/.bin/starpunk');
  // A bare environment keeps the caller's own settings, and so their own data, out of reach.
  const options = { cwd, env: { PATH: process.env.PATH, PORT: String(port), SITE_URL: site } };
  const server = spawn(starpunk, ['serve'], { ...options, stdio: ['ignore', 2, 2] });
  await once(server, 'spawn');
  const exited = once(server, 'exit');
  try {
    await waitUntilHealthy(site, server);
    const token = run(starpunk, ['token', 'create', '--scope', 'create'], options);
    const created = await fetch(`${site}micropub`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}` },
      body: new URLSearchParams({ h: 'entry', content: 'Hello from an *installed* site' }),
    });
    assert.equal(created.status, 201, await created.text());
    const page = await (await fetch(created.headers.get('location'))).text();
    assert.match(page, /Hello from an <em>installed<\/em> site/);
    const stylesheet = /href="([^"]+)"/.exec(/<link[^>]*rel="stylesheet"[^>]*>/.exec(page)?.[0])?.[1];
    assert.ok(stylesheet && (await fetch(new URL(stylesheet, site))).ok, 'the stylesheet is not served');
  } finally {
    server.kill();
    await exited;
  }
}

function checkLibrary(cwd) {
  writeFileSync(join(cwd, 'program.ts'), PROGRAM);
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--types', 'node'];
  execFileSync(join(cwd, 'node_modules/.bin/tsc'), [...flags, 'program.ts'], { cwd, stdio: 'inherit' });
  assert.equal(run(process.execPath, ['program.js'], { cwd }), 'hello-from-a-program');
  for (const entry of Object.keys(readJson('package.json').exports)) {
    run(process.execPath, ['--input-type=module', '--eval', `import 'starpunk${entry.slice(1)}'`], { cwd });
  }
}

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : Object.keys(SOURCES)) {
  assert.ok(Object.hasOwn(SOURCES, name), `Choose pack or git, not ${name}.`);
  const folder = mkdtempSync(join(tmpdir(), `starpunk-${name}-`));
  console.error(`${name}: installing in ${folder}, which is kept if a check fails.`);
  install(SOURCES[name](folder), folder);
  await checkSite(folder);
  checkLibrary(folder);
  rmSync(folder, { recursive: true });
  console.log(`${name}: the site published a post, and the library imports with types.`);
}
