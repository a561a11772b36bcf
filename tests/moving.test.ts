import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lacksPostgres } from '../bench/postgres.js';
import { starpunk } from './support/command.js';
import { temporaryFolder } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { storageSettings } from './support/storages.js';
import { storedNotes } from './support/stored.js';
import { IS_SLOW } from './support/suite.js';

test('moves a site through every storage, and loses nothing', async () => {
  const first = await openTestSite();
  await first.create(formOf(['content', 'A photo'], ['photo', await quarters(900).png().toBuffer()]));
  await first.create({
    content: [{ html: '<p>Hidden</p>' }],
    'post-status': ['draft'],
    odd: [{ a: [1, null] }],
  });
  await first.post({ action: 'delete', url: await first.create('content=Gone') });
  await first.services.notes.update(1, { slug: 'renamed' });
  await writeFile(join(first.dataPath, 'custom.css'), 'p { color: red }');
  await first.services.notes.update(1, { title: 'Titled' });
  const notes = await storedNotes(first);
  const historyOf = async (site) =>
    (await site.services.notes.history(1)).map(({ note, replacedAt }) => [
      note.slug,
      note.properties,
      replacedAt,
    ]);
  const history = await historyOf(first);
  await first.close();

  let settings = { DATA_PATH: first.dataPath };
  for (const storage of ['files', ...(IS_SLOW && !lacksPostgres ? ['postgres'] : []), 'sqlite', 'hybrid']) {
    const next = {
      S3_URL: '',
      ...(await storageSettings(storage)),
      DATA_PATH: await temporaryFolder(),
    };
    const args = ['move', ...Object.entries(next).map((pair) => pair.join('='))];
    const { stdout, stderr } = await starpunk(first.dataPath, args, settings);
    expect(stdout, stderr).toMatch(/^3 notes, \d+ records and [2-9] files copied and verified/);
    settings = { ...settings, ...next };
  }
  const last = await openTestSite(settings);
  expect(await storedNotes(last)).toEqual(notes);
  expect([await historyOf(last), history.length]).toEqual([history, 2]);
  const [{ path }] = await last.services.media.list();
  expect([await last.status(`media/${path}`), await last.status('static/custom.css')]).toEqual([200, 200]);
  await last.create('content=With the old token', first.token);
});
