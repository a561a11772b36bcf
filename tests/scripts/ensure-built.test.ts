import { execFile } from 'node:child_process';
import { cp, readFile, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import lockFile from '../../package-lock.json';
import { folderWith, temporaryFolder } from '../support/folders.js';

/** Stands in for npm: records each call, and makes the binary that a rebuild would. */
const NPM = `#!/bin/sh
echo "$@" >> calls
if [ "$1" = rebuild ]; then
  mkdir -p "node_modules/$2/build/Release"
  cd "node_modules/$2/build/Release" && touch node_sqlite3.node better_sqlite3.node
fi
`;

/** What npm is asked to do in a clone that has these files. */
async function npmCalls(purpose, files = {}) {
  const root = await folderWith({ calls: '', ...files });
  for (const path of ['package.json', 'package-lock.json', 'scripts']) {
    await cp(path, join(root, path), { recursive: true });
  }
  const tools = await temporaryFolder({ onDisk: true });
  await writeFile(join(tools, 'npm'), NPM, { mode: 0o755 });
  await promisify(execFile)(process.execPath, ['scripts/ensure-built.js', purpose, '--no-build'], {
    cwd: root,
    env: { PATH: tools + delimiter + process.env.PATH },
  });
  const calls = await readFile(join(root, 'calls'), 'utf8');
  return calls.replaceAll(' --no-audit --no-fund', '').trim().split('\n');
}

const COMPILED_SQLITE = { 'node_modules/sqlite3/build/Release/node_sqlite3.node': '' };

test('the first start leaves the test tools out, and compiles one driver', async () => {
  expect(await npmCalls('serve')).toEqual([
    'ci --omit=dev --ignore-scripts',
    'rebuild sqlite3 --ignore-scripts=false',
  ]);
});

test('the tests fetch the rest, and compile nothing more', async () => {
  expect(await npmCalls('test', COMPILED_SQLITE)).toEqual([
    'install --no-save --include=dev --ignore-scripts',
  ]);
});

test('the slow tests compile the second driver', async () => {
  expect(await npmCalls('slow', COMPILED_SQLITE)).toEqual([
    'install --no-save --include=dev --ignore-scripts',
    'rebuild better-sqlite3 --ignore-scripts=false',
  ]);
});

test('linting compiles nothing', async () => {
  expect(await npmCalls('tools')).toEqual(['ci --include=dev --ignore-scripts']);
});

test('a start after an update keeps the test tools that are there', async () => {
  const files = { ...COMPILED_SQLITE, 'node_modules/better-sqlite3/package.json': '{}' };
  expect(await npmCalls('serve', files)).toEqual(['install --no-save --include=dev --ignore-scripts']);
});

test('serving and building need at most 350 packages, and one of them is compiled', () => {
  const isForThisMachine = ({ os = [process.platform], cpu = [process.arch] }) =>
    os.includes(process.platform) && cpu.includes(process.arch);
  const needed = Object.entries(lockFile.packages).filter(
    ([path, entry]) => path.startsWith('node_modules/') && !entry.dev && isForThisMachine(entry),
  );
  expect(needed.length).toBeLessThanOrEqual(350);
  const compiled = needed.filter(([, entry]) => entry.hasInstallScript).map(([path]) => path);
  expect(compiled).toEqual(['node_modules/sqlite3']);
});

test('the lock file names no registry', () => {
  const addresses = Object.values(lockFile.packages).filter(({ resolved, link }) => resolved && !link);
  expect(addresses).toEqual([]);
});
