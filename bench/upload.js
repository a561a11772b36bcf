import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { memoryOf, newFolder, report, starpunk, start } from './server.js';

/** With S3_URL and its keys in the environment, it measures an upload to that bucket. */
export async function upload() {
  const bucket = Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith('S3_')));
  const folder = newFolder();
  const headers = { Authorization: `Bearer ${await starpunk(folder, ['token', 'create'])}` };
  const site = await start(folder, bucket);
  async function send(size) {
    const body = new FormData();
    body.append('file', new Blob(['\0\0\0\x0cftypmp42\0\0\0\0mdat', randomBytes(size - 20)]), 'video.mp4');
    const response = await fetch(`${site.url}micropub/media`, { method: 'POST', body, headers });
    if (response.status !== 201) throw new Error(await response.text());
  }

  // A small one first, so that loading the libraries is not counted. Then the high-water mark is reset.
  await send(1000);
  writeFileSync(`/proc/${site.pid}/clear_refs`, '5');
  const before = memoryOf(site.pid);
  await send(100 * 2 ** 20);
  const rise = memoryOf(site.pid, 'VmHWM') - before;
  report('memory, rise during a 100 MiB video upload', `${rise.toFixed(0)} MB`, '40 MB allowed', rise / 40, {
    atMost: 1,
  });
  await site.stop();
}
