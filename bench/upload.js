import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { memoryOf, newFolder, report, starpunk, start } from './server.js';

const folder = newFolder();
const token = await starpunk(folder, ['token', 'create']);
const site = await start(folder);

async function upload(size) {
  const body = new FormData();
  body.append('file', new Blob(['\0\0\0\x18ftypmp42', randomBytes(size - 12)]), 'video.mp4');
  const response = await fetch(`${site.url}micropub/media`, {
    method: 'POST',
    body,
    headers: { Authorization: `Bearer ${token}` },
  });
  if (response.status !== 201) throw new Error(await response.text());
}

// A small one first, so that loading the libraries is not counted. Then the high-water mark is reset.
await upload(1000);
writeFileSync(`/proc/${site.pid}/clear_refs`, '5');
const before = memoryOf(site.pid);
await upload(100 * 2 ** 20);
const rise = memoryOf(site.pid, 'VmHWM') - before;
report(
  'memory, rise during a 100 MiB upload',
  `${rise.toFixed(0)} MB`,
  `${before.toFixed(0)} MB before`,
  'target: under 40 MB',
);
await site.stop();
