// Follows the README in a fresh clone, on Node 24 with npm 12: `npm start`, a token, a post.
// Usage: node scripts/check-fresh-clone.js. It sees only what is committed, needs Linux, and may compile SQLite.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { ROOT } from './build-state.js';
import { checkSite, run } from './check-site.js';

const NODE_PACKAGE = `node-linux-${process.arch}`;
const MAX_PACKAGES = 350;
const ONE_HOUR = 60 * 60 * 1000;
/** What npm needs to reach its registry. The caller's settings for StarPunk stay out. */
const KEPT_VARIABLES = /^(HOME|NODE_EXTRA_CA_CERTS|(https?|no)_proxy|npm_config_registry)$/i;

/** Installs Node and npm from their npm packages, and returns an environment that uses them. */
function installTools(cwd) {
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
  run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', `${NODE_PACKAGE}@24`, 'npm@12'], {
    cwd,
  });
  const nodeFolder = join(cwd, 'node_modules', NODE_PACKAGE);
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => KEPT_VARIABLES.test(name))),
    PATH: [join(nodeFolder, 'bin'), join(cwd, 'node_modules/.bin'), process.env.PATH].join(delimiter),
    // The package holds the headers too, which node-gyp would otherwise download.
    npm_package_config_node_gyp_nodedir: nodeFolder,
  };
}

const tools = mkdtempSync(join(tmpdir(), 'starpunk-tools-'));
const clone = mkdtempSync(join(tmpdir(), 'starpunk-clone-'));
console.error(`Working in ${tools} and ${clone}, which are kept if the check fails.`);

const env = installTools(tools);
const nodeVersion = run('node', ['--version'], { env });
const npmVersion = run('npm', ['--version'], { env });
assert.match(nodeVersion, /^v24\./);
assert.match(npmVersion, /^12\./);

run('git', ['clone', '--quiet', ROOT, clone]);
await checkSite({
  cwd: clone,
  start: ['npm', 'start'],
  starpunk: ['npx', 'starpunk'],
  env,
  patienceMs: ONE_HOUR,
});

const installed = JSON.parse(
  run('npm', ['query', ':root *'], { cwd: clone, env, maxBuffer: Infinity }),
).length;
assert.ok(installed <= MAX_PACKAGES, `npm start installed ${installed} packages.`);

for (const folder of [tools, clone]) rmSync(folder, { recursive: true });
console.log(
  `A fresh clone started on Node ${nodeVersion} with npm ${npmVersion} and ${installed} packages, and published a post.`,
);
