// Compiles packages/ into dist/. Standard output stays empty, because `npm pack --json` runs this too.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import {
  DIST,
  expectedOutputs,
  filesIn,
  fingerprint,
  isBuilt,
  readJson,
  ROOT,
  STAMP,
} from './build-state.js';

const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
if (!existsSync(tsc)) {
  if (isBuilt()) process.exit(0);
  console.error('Building needs TypeScript, which is not installed. Run: npm install --omit=dev');
  process.exit(1);
}

const started = fingerprint();
const outputs = new Set(expectedOutputs());
rmSync(STAMP, { force: true });
for (const path of filesIn(DIST)) {
  if (!outputs.has(path) && !basename(path).startsWith('.')) rmSync(path, { force: true });
}
// tsc trusts its record of what it wrote, and would not write a lost file again.
if (![...outputs].every(existsSync)) rmSync(join(DIST, '.tsbuildinfo'), { force: true });

const { status } = spawnSync(process.execPath, [tsc], { cwd: ROOT, stdio: ['ignore', 2, 2] });
for (const bin of Object.values(readJson('package.json').bin)) {
  if (existsSync(join(ROOT, bin))) chmodSync(join(ROOT, bin), 0o755);
}
if (status !== 0) process.exit(1);
writeFileSync(STAMP, started);
