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

const PROGRAM = `
import { memoryStorage, NoteService } from 'starpunk/core';

const notes = new NoteService({ store: memoryStorage().notes, clock: Date.now });
const note = await notes.create({ content: 'Hello from a program' });
// @ts-expect-error: this would pass if the package came without types.
note.slug satisfies number;
console.log(note.slug);
`;

function install(source, cwd) {
  const { devDependencies } = readJson('package.json');
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`);
  const project = { private: true, type: 'module', allowScripts: { sqlite3: true } };
  writeFileSync(join(cwd, 'package.json'), JSON.stringify(project));
  run('npm', ['install', '--no-audit', '--no-fund', '--allow-git=root', source, ...tools], { cwd });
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
  const starpunk = join(folder, 'node_modules/.bin/starpunk');
  await checkSite({ cwd: folder, start: [starpunk, 'serve'], starpunk: [starpunk] });
  checkLibrary(folder);
  rmSync(folder, { recursive: true });
  console.log(`${name}: the site published a post, and the library imports with types.`);
}
