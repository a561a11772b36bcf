// Runs a built checkout of the second release. Its inner files never change, so the generator may use them.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { OtherSites } from '../../support/old-site.js';

/** The classes that stand for the site's parts, by the module that exports them. */
const PARTS = {
  'config/src/index.js': { savedSettings: 'SavedSettings' },
  'core/src/access/index.js': { loginLinks: 'LoginLinks', password: 'Password', tokens: 'TokenService' },
  'core/src/editor/index.js': { secretLinks: 'SecretLinks' },
  'core/src/notes/index.js': { notes: 'NoteService', tags: 'TagService' },
  'core/src/profile.js': { profile: 'ProfileService' },
  'core/src/queue/index.js': { queue: 'JobQueue' },
  'core/src/responses/index.js': { responses: 'ResponseService' },
  'passkeys/src/index.js': { passkeys: 'Passkeys' },
};

/** The site's parts, on a clock that stands still at `time.now`. `start` makes a running `Site` of them. */
export async function openRelease(checkout, settings, time, web = new OtherSites()) {
  const load = (path) => import(pathToFileURL(join(checkout, 'dist', path)));
  const { compose, startSite } = await load('http-koa/src/index.js');
  const { readSettings } = await load('config/src/index.js');
  const ports = { clock: () => time.now, http: web };
  const composition = await compose(readSettings({ ...settings, LOG_LEVEL: 'error' }), ports);
  const services = {};
  for (const [path, classes] of Object.entries(PARTS)) {
    const exported = await load(path);
    for (const [name, Class] of Object.entries(classes)) {
      services[name] = composition.container.get(exported[Class]);
    }
  }
  return { services, start: () => startSite(composition) };
}
