import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
export const DIST = join(ROOT, 'dist');
/** Holds the fingerprint of the last build that succeeded. */
export const STAMP = join(DIST, '.fingerprint');
const PACKAGES = join(ROOT, 'packages');

export function readJson(path) {
  return JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
}

export function filesIn(folder) {
  if (!existsSync(folder)) return [];
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()).sort();
}

export function sourcesIn(packages = PACKAGES) {
  const folders = readdirSync(packages, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const files = folders.flatMap(({ name }) => filesIn(join(packages, name, 'src')));
  return files.filter((path) => /\.tsx?$/.test(path) && !path.endsWith('.test.ts'));
}

export function expectedOutputs() {
  return sourcesIn()
    .filter((path) => !path.endsWith('.d.ts'))
    .map((path) => join(DIST, relative(PACKAGES, path)).replace(/\.tsx?$/, ''))
    .flatMap((stem) => [`${stem}.js`, `${stem}.d.ts`]);
}

/** Goes by content, since copying a tree or switching branches makes file times meaningless. */
export function fingerprint() {
  const hash = createHash('sha256');
  for (const path of [join(ROOT, 'package.json'), join(ROOT, 'tsconfig.json'), ...sourcesIn()]) {
    hash.update(`\0${relative(ROOT, path)}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

export function isBuilt() {
  return [STAMP, ...expectedOutputs()].every(existsSync) && readFileSync(STAMP, 'utf8') === fingerprint();
}
