// Runs a built checkout of the first release. Its inner files never change, so the generator may use them.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Elsewhere, OtherSites } from '../../support/old-site.js';

/** The site's parts, on a clock that stands still at `time.now`. `start` makes a running `Site` of them. */
export async function openRelease(checkout, settings, time, web = new OtherSites()) {
  const load = (path) => import(pathToFileURL(join(checkout, 'dist/http-koa/src', path)));
  const { composeServices } = await load('composition/compose.js');
  const { readSettings } = await load('settings/settings.js');
  const { startSite } = await load('site.js');
  const elsewhere = new Elsewhere();
  const ports = { clock: () => time.now, http: web, syndicators: [elsewhere] };
  const services = await composeServices(readSettings({ ...settings, LOG_LEVEL: 'error' }), ports);
  return { services, elsewhere, start: () => startSite(services) };
}
