// Installs and builds whatever `npm start` and `npm test` need and do not have. Uses nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isBuilt, readJson, ROOT } from './build-state.js';

const has = (path) => existsSync(join(ROOT, path));

function run(message, command, args) {
  console.error(message);
  const shell = command === 'npm' && process.platform === 'win32';
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2], shell });
  if (status === 0) return;
  console.error(`That failed: ${error?.message ?? 'the reason is above'}.`);
  process.exit(1);
}

function matchesLockFile(withDevelopment) {
  const npmRecord = 'node_modules/.package-lock.json';
  const recorded = has(npmRecord) ? readJson(npmRecord).packages : {};
  const { '': project, ...locked } = readJson('package-lock.json').packages;
  const direct = { ...project.dependencies, ...project.devDependencies };
  return Object.entries(locked).every(([path, { version, dev, optional, devOptional }]) => {
    if (optional || devOptional || (dev && !withDevelopment)) return true;
    // npm's record spares reading hundreds of files, but does not know of a folder deleted by hand.
    const isDirect = Object.hasOwn(direct, path.replace('node_modules/', ''));
    if (!isDirect && recorded[path]?.version === version) return true;
    return has(`${path}/package.json`) && readJson(`${path}/package.json`).version === version;
  });
}

/** Runs the install script of a native package whose binary is missing. */
function ensureCompiled(name, binary) {
  const path = `node_modules/${name}/build/Release/${binary}`;
  if (!has(`node_modules/${name}`) || has(path)) return;
  run(`Compiling ${name}. This can take a few minutes.`, 'npm', ['rebuild', name, '--ignore-scripts=false']);
  // npm 12 reports success even when it has blocked the script.
  if (has(path)) return;
  console.error(`npm did not run the install script of ${name}, so ${path} is missing.
Allow the script, and then try again:
  npm install-scripts approve --no-allow-scripts-pin ${name}`);
  process.exit(1);
}

const isStarting = process.env.npm_lifecycle_event === 'prestart';
// A site that is already built runs without the development dependencies.
const onlyServing = isStarting && isBuilt();
const flags = ['--include=dev', '--no-audit', '--no-fund'];

if (!has('node_modules')) {
  run('Installing the dependencies. Compiling SQLite can take a few minutes.', 'npm', ['ci', ...flags]);
} else if (!matchesLockFile(!onlyServing)) {
  // Unlike `npm ci`, this keeps what is already there, the compiled SQLite included.
  run('Updating the dependencies.', 'npm', ['install', '--no-save', ...flags]);
}
ensureCompiled('sqlite3', 'node_sqlite3.node');
// The tests use both drivers.
if (!isStarting) {
  ensureCompiled('better-sqlite3', 'better_sqlite3.node');
}
if (!isBuilt()) run('Building.', process.execPath, [join(ROOT, 'scripts/build.js')]);
