import { once } from 'node:events';
import { createServer } from 'node:http';
import { readSettings } from '#config/settings';
import { LoginLinks } from '#core/access/login-links';
import { Password } from '#core/access/password';
import { SessionService } from '#core/access/session-service';
import { TokenService } from '#core/access/token-service';
import { MediaService } from '#core/media/media-service';
import { NoteService } from '#core/notes/note-service';
import { ProfileService } from '#core/profile';
import { JobQueue } from '#core/queue/job-queue';
import { ResponseService } from '#core/responses/response-service';
import { SiteUrls } from '#core/site-urls';
import { compose } from '#http-koa/composition/compose';
import { CLOCK, FOLDER_SYNC, LOG, SETTINGS, STORAGE } from '#http-koa/composition/tokens';
import { startSite } from '#http-koa/site';
import { OutboundClient } from '#outbound/outbound-client';
import { SiteInfoLoader } from '#views/site-info-loader';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { clientOf } from './client.js';
import { temporaryFolder } from './folders.js';
import { storageSettings } from './storages.js';

/** The parts of a site that tests look into. */
const PARTS = {
  clock: CLOCK,
  folderSync: FOLDER_SYNC,
  log: LOG,
  loginLinks: LoginLinks,
  media: MediaService,
  notes: NoteService,
  password: Password,
  profile: ProfileService,
  queue: JobQueue,
  responses: ResponseService,
  sessions: SessionService,
  settings: SETTINGS,
  siteInfo: SiteInfoLoader,
  storage: STORAGE,
  tokens: TokenService,
  urls: SiteUrls,
};

/** No test reaches another machine, whatever addresses its notes hold. */
async function loopbackOnly(hostname) {
  if (hostname !== 'localhost') throw new Error(`${hostname} is not known in tests`);
  return ['127.0.0.1'];
}

/**
 * A whole site on loopback with a data folder of its own, closed when the test ends. `path` puts it under a
 * sub-path, `advance` moves its clock, and `logs` collects what it logs.
 */
export async function openTestSite(settings = {}, { path = '/', ...ports } = {}) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = `http://localhost:${server.address().port}${path}`;
  const dataPath = settings.DATA_PATH ?? (await temporaryFolder());
  const logs = [];
  let offset = 0;
  const http = new OutboundClient({ localTrial: true, resolve: loopbackOnly });
  const composition = await compose(
    readSettings({
      SITE_URL: address,
      ...(!settings.STORAGE && (await storageSettings())),
      ...settings,
      DATA_PATH: dataPath,
    }),
    {
      http,
      clock: () => Date.now() + offset,
      log: pino({}, { write: (line) => logs.push(JSON.parse(line)) }),
      ...ports,
    },
  );
  const site = startSite(composition);
  const services = composition.container.pick(PARTS);
  server.on('request', site.handler);
  const close = async () => {
    server.close().closeAllConnections();
    await Promise.all([site.close(), http.close()]);
  };
  onTestFinished(close);

  const tokenWith = (scope, clientId) =>
    services.tokens.create({ name: 'Test', scopes: scope.split(' '), clientId });
  const token = await tokenWith('create update delete');
  const advance = (ms) => (offset += ms);
  return {
    url: site.url,
    address,
    dataPath,
    container: composition.container,
    services,
    logs,
    token,
    tokenWith,
    advance,
    close,
    ...clientOf(address, token),
  };
}
