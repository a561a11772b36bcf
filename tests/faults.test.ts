import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { connect } from '#adapters-sqlite/sqlite-database';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { serve, starpunk } from './support/command.js';
import { temporaryFolder } from './support/folders.js';
import { formOf, video } from './support/images.js';
import { startProvider } from './support/provider.js';
import { openTestSite } from './support/site.js';
import { IS_SLOW } from './support/suite.js';

// Root ignores file modes unless it gives that right up.
const MINDING_MODES = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];

/** Each makes trouble for a running server, and ends it. */
const TROUBLES = {
  'a disk that takes no more': ({ pid }, isOn) =>
    execFileSync('prlimit', ['--pid', pid, `--fsize=${isOn ? 0 : 'unlimited'}:`]),
  'a read-only folder': ({ folder }, isOn) => execFileSync('chmod', ['-R', isOn ? 'u-w' : 'u+w', folder]),
};

async function expectReadingOnly(site, url, message, token) {
  await expectRefusal(site.post('content=Refused', token), 503, 'temporarily_unavailable', message);
  for (const path of [url, '', 'feed.xml', 'search?q=earlier'])
    expect(await site.text(path)).toContain('Earlier');
}

const ON_OTHER_STORAGES = [
  ['files', 'a disk that takes no more'],
  ['files', 'a read-only folder'],
  // SQLite goes on writing to files that it has open, whatever their mode.
  ['sqlite', 'a disk that takes no more'],
];
const CASES = IS_SLOW ? ON_OTHER_STORAGES : Object.keys(TROUBLES).map((trouble) => ['hybrid', trouble]);

describe.skipIf(process.platform !== 'linux').each(CASES)('%s with %s', (STORAGE, trouble) => {
  test('says so, stays readable and recovers', async () => {
    const folder = await temporaryFolder();
    const site = await serve(folder, { STORAGE }, MINDING_MODES);
    const url = await site.create('content=Earlier');
    TROUBLES[trouble]({ folder, pid: site.pid }, true);
    try {
      await expectReadingOnly(site, url, /disk|may not write/);
      for (const body of [
        formOf(['video', video()]),
        { action: 'update', url, replace: { content: ['Refused'] } },
        { action: 'delete', url },
      ]) {
        await expectRefusal(site.post(body), 503, 'temporarily_unavailable', /disk|may not write/);
      }
    } finally {
      TROUBLES[trouble]({ folder, pid: site.pid }, false);
    }
    await site.create('content=Later');
    expect((await site.answer('q=source')).items.map(({ properties }) => properties.content[0])).toEqual([
      'Later',
      'Earlier',
    ]);
    expect((await starpunk(folder, ['check'], site.env)).stdout).toBe('No faults.\n');
  });
});

test('a locked database refuses writes only, until it is free', async () => {
  const site = await openTestSite();
  const url = await site.create('content=Earlier');
  const other = connect(join(site.dataPath, 'starpunk.db'));
  onTestFinished(() => other.destroy());
  await other.raw('begin immediate');
  await Promise.all([1, 2, 3].map(() => expectReadingOnly(site, url, /locked by another program/)));
  await other.raw('rollback');
  expect(await site.create('content=Refused')).toMatch(/refused$/);
});

test('a provider that hangs refuses its tokens only, until it answers', async () => {
  const provider = await startProvider();
  onTestFinished(provider.close);
  const site = await openTestSite({
    ADMIN_ME: provider.me,
    MICROPUB_HTTP_TIMEOUT: '0.5',
    MICROPUB_MAX_RETRIES: '0',
  });
  const [url, token] = [await site.create('content=Earlier'), provider.issue()];
  provider.override('/introspect', 'hang', 1);
  await expectReadingOnly(site, url, /did not answer/, token);
  await site.create('content=Later', token);
});
