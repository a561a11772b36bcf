import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN, memoryOf, newFolder, run } from './server.js';

const WORDS =
  'the garden path winter light river stone morning bread letter quiet north field paper walk small open'.split(
    ' ',
  );

export const timeOf = (i) => Date.UTC(2010, 0, 1) + i * 3_600_000;

/** Some sixty words, one of them rare, with a link. The same at any size of site. */
export function sampleText(i) {
  const words = Array.from({ length: 60 }, (_, n) => WORDS[(i * 7 + n * n) % WORDS.length]);
  return `**Note ${i}** in the garden: ${words.join(' ')} rare${i % 1000}, and [a link](/tags).\n`;
}

function sampleNote(i) {
  const title = i % 5 === 0 ? `title: Article ${i}\n` : '';
  return `---\n${title}date: ${new Date(timeOf(i)).toISOString()}\ntags: [common, tag-${i % 50}]\n---\n${sampleText(i)}`;
}

const sites = {};

export const sampleSite = (count) => (sites[count] ??= importSample(count));

export async function copyOfSample(count) {
  const folder = newFolder();
  await run('cp', ['-a', join((await sampleSite(count)).folder, 'data'), folder]);
  await run('sync');
  return folder;
}

/** Imports that many Markdown files into a new site. */
async function importSample(count) {
  const [source, folder] = [newFolder(), newFolder()];
  for (let i = 0; i < count; i++) {
    const batch = join(source, String(Math.floor(i / 1000)).padStart(3, '0'));
    if (i % 1000 === 0) mkdirSync(batch);
    writeFileSync(join(batch, `note-${i}.md`), sampleNote(i));
  }
  const began = performance.now();
  const child = spawn(process.execPath, [MAIN, 'import', source], { cwd: folder, env: {}, stdio: 'ignore' });
  let peakMb = 0;
  const watch = setInterval(() => (peakMb = memoryOf(child.pid, 'VmHWM') || peakMb), 50);
  const [code] = await once(child, 'exit');
  clearInterval(watch);
  if (code !== 0) throw new Error('The import failed.');
  return { folder, seconds: (performance.now() - began) / 1000, peakMb };
}
