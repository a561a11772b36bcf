// Installs and builds whatever an npm script needs and does not have. It uses nothing but Node and npm.
//
// Usage: node scripts/ensure-built.js [serve | tools | test | slow] [--no-build]
//   serve  what it takes to build and run the site
//   tools  the development dependencies as well
//   test   both (the default)
//   slow   both, and the second SQLite driver compiled
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { isBuilt, readJson, ROOT } from './build-state.js';

const SQLITE3 = { name: 'sqlite3', binary: 'node_sqlite3.node' };
const BETTER_SQLITE3 = { name: 'better-sqlite3', binary: 'better_sqlite3.node' };

const PURPOSES = {
  serve: { needsDevDependencies: false, drivers: [SQLITE3] },
  tools: { needsDevDependencies: true, drivers: [] },
  test: { needsDevDependencies: true, drivers: [SQLITE3] },
  slow: { needsDevDependencies: true, drivers: [SQLITE3, BETTER_SQLITE3] },
};

const has = (path) => existsSync(join(ROOT, path));

function fail(message) {
  console.error(message);
  process.exit(1);
}

function run(message, command, args) {
  console.error(message);
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2] });
  if (status !== 0) fail(`That failed: ${error?.message ?? 'the reason is above'}.`);
}

/** Whether each package that the lock file requires is installed, in its locked version. */
function matchesLockFile(withDevDependencies) {
  const npmRecord = 'node_modules/.package-lock.json';
  const recorded = has(npmRecord) ? readJson(npmRecord).packages : {};
  const { '': project, ...locked } = readJson('package-lock.json').packages;
  const direct = { ...project.dependencies, ...project.devDependencies };
  return Object.entries(locked).every(([path, { version, dev, optional, devOptional }]) => {
    // Only the workspace and the link to it have no version.
    if (!version || optional || devOptional || (dev && !withDevDependencies)) return true;
    // npm's record spares reading hundreds of files, but does not know of a folder deleted by hand.
    const isDirect = Object.hasOwn(direct, path.replace('node_modules/', ''));
    if (!isDirect && recorded[path]?.version === version) return true;
    return has(`${path}/package.json`) && readJson(`${path}/package.json`).version === version;
  });
}

/** Installs without running any package's script, so that only the drivers that are needed get compiled. */
function install(needsDevDependencies) {
  // Leaving the development dependencies out would remove those that are already there.
  const hasDevDependencies = has(`node_modules/${BETTER_SQLITE3.name}`);
  const selection = needsDevDependencies || hasDevDependencies ? '--include=dev' : '--omit=dev';
  // Unlike `npm ci`, `npm install` keeps what is already there, the compiled SQLite included.
  const command = has('node_modules') ? ['install', '--no-save'] : ['ci'];
  const flags = [selection, '--ignore-scripts', '--no-audit', '--no-fund'];
  run('Installing the dependencies.', 'npm', [...command, ...flags]);
}

/** Runs the install script of a native package whose binary is missing. */
function ensureCompiled({ name, binary }) {
  const path = `node_modules/${name}/build/Release/${binary}`;
  if (has(path)) return;
  run(`Compiling ${name}. This can take a few minutes.`, 'npm', ['rebuild', name, '--ignore-scripts=false']);
  // npm 12 reports success even when it has blocked the script.
  if (has(path)) return;
  fail(`npm did not run the install script of ${name}, so ${path} is missing.
Allow the script, and then try again:
  npm install-scripts approve --no-allow-scripts-pin ${name}`);
}

const { values, positionals } = parseArgs({
  options: { 'no-build': { type: 'boolean' } },
  allowPositionals: true,
});
const [purpose = 'test'] = positionals;
if (!Object.hasOwn(PURPOSES, purpose)) fail(`Choose serve, tools, test or slow, not ${purpose}.`);
const { needsDevDependencies, drivers } = PURPOSES[purpose];

if (!matchesLockFile(needsDevDependencies)) install(needsDevDependencies);
for (const driver of drivers) ensureCompiled(driver);
if (!values['no-build'] && !isBuilt()) run('Building.', process.execPath, [join(ROOT, 'scripts/build.js')]);
