// Has the release change a note's slug and text, and kills it once the write is decided but not finished.
// Usage: node crash.js <data format> <release checkout>, with the site's settings in the environment.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { DAY, MADE_AT } from '../support/old-site.js';

const [format, checkout] = process.argv.slice(2);
const { openRelease } = await import(`./${format}/release.js`);

const die = () => process.kill(process.pid, 'SIGKILL');
const { renameSync } = fs;

fs.renameSync = (from, to) => {
  if (!to.endsWith('.md')) return renameSync(from, to);
  // Without a database it is this rename that decides.
  if (process.env.STORAGE === 'files') renameSync(from, to);
  die();
};
// The lock that stays behind is named after the machine.
os.hostname = () => 'old-host';
syncBuiltinESMExports();

const { services } = await openRelease(checkout, process.env, { now: MADE_AT - DAY });
const { id } = await services.notes.as('owner').find('before-the-crash');
await services.notes.update(id, { slug: 'after-the-crash', content: 'Saved as the server died' });
die();
