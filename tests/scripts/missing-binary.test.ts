import { cp, mkdir, readdir, symlink, writeFile } from 'node:fs/promises';
import { delimiter, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, temporaryFolder } from '../support/folders.js';
import { node } from '../support/node.js';

const MAIN = 'dist/cli/src/main.js';

/** A built copy of the project, as npm 12 leaves it when it blocks a package's install script. */
async function installedWithoutBinary(driver) {
  const root = await temporaryFolder();
  for (const path of ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts', 'dist']) {
    await cp(path, join(root, path), { recursive: true });
  }
  await symlink(resolve('packages'), join(root, 'packages'));
  await mkdir(join(root, 'node_modules'));
  for (const name of await readdir('node_modules')) {
    if (name !== driver) await symlink(resolve('node_modules', name), join(root, 'node_modules', name));
  }
  for (const path of ['package.json', 'lib']) {
    await cp(join('node_modules', driver, path), join(root, 'node_modules', driver, path), {
      recursive: true,
    });
  }
  return root;
}

async function run(cwd, args, env) {
  const { code, stdout, stderr } = await node(args, { cwd, env });
  return { code, output: stdout + stderr };
}

test.each(['sqlite3', 'better-sqlite3'])('the command says how to get the binary of %s', async (driver) => {
  const root = await installedWithoutBinary(driver);
  const missing = await run(root, [MAIN, 'token', 'create'], { SQLITE_DRIVER: driver });
  expect(missing.code).toBe(1);
  expect(missing.output).toContain(`npm install-scripts approve --no-allow-scripts-pin ${driver}`);
  expect(missing.output).toContain(`npm rebuild --global --allow-scripts=${driver}`);
  expect(missing.output).not.toMatch(/bindings file|\n\s+at /);

  const binaries = { 'node_sqlite3.node': 'Not a binary', 'better_sqlite3.node': 'Not a binary' };
  await folderWith(binaries, join(root, 'node_modules', driver, 'build/Release'));
  const damaged = await run(root, [MAIN, 'token', 'create'], { SQLITE_DRIVER: driver });
  expect(damaged.output).toContain(`another system or version of Node. Run: npm rebuild ${driver}`);

  const onFiles = await run(root, [MAIN, 'token', 'create'], { STORAGE: 'files', DATA_PATH: 'files' });
  expect(onFiles.code, 'the files storage needs no binary').toBe(0);
});

test('npm start stops and says what to do when a rebuild succeeds without making the binary', async () => {
  const root = await installedWithoutBinary('sqlite3');
  const tools = await temporaryFolder({ onDisk: true });
  await writeFile(join(tools, 'npm'), '#!/bin/sh\necho rebuilt dependencies successfully\n', { mode: 0o755 });
  const env = { PATH: tools + delimiter + process.env.PATH };
  const { code, output } = await run(root, ['scripts/ensure-built.js', 'serve'], env);
  expect(output).toContain('npm install-scripts approve --no-allow-scripts-pin sqlite3');
  expect(code).toBe(1);
});

test('package.json allows by name each install script that the lock file has', async () => {
  const { allowScripts } = await import('../../package.json');
  const { packages } = await import('../../package-lock.json');
  const withScripts = Object.entries(packages)
    .filter(([, { hasInstallScript, optional }]) => hasInstallScript && !optional)
    .map(([path]) => [path.split('node_modules/').at(-1), true]);
  expect(allowScripts).toEqual(Object.fromEntries(withScripts));
});
