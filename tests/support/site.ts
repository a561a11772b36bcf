import { generateKeyPairSync } from 'node:crypto';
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
import { shareWorkers } from './workers.js';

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

let rsaKey;

/** Making an RSA key takes long too, so all fediverse accounts of a test run have the same. */
export function accountKey() {
  return (rsaKey ??= generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  }));
}

function giveAccountKey(storage) {
  return storage
    .records('fediverse')
    .update('key', (own) => own ?? { ...accountKey(), createdAt: Date.now() });
}

/**
 * A whole site on loopback with a data folder of its own, closed when the test ends. `path` puts it under a
 * sub-path, and `ownWorkers` gives it workers of its own. `advance` moves its clock, and `logs` collects what it logs.
 */
export async function openTestSite(settings = {}, { path = '/', ownWorkers, ...ports } = {}) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = `http://localhost:${server.address().port}${path}`;
  const dataPath = settings.DATA_PATH ?? (await temporaryFolder());
  const logs = [];
  let offset = 0;
  const http = new OutboundClient({ localTrial: true });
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
  const { container } = composition;
  if (!ownWorkers) shareWorkers();
  if (settings.FEDIVERSE_USERNAME) await giveAccountKey(container.get(STORAGE));
  const site = await startSite(composition);
  const services = container.pick(PARTS);
  server.on('request', site.handler);
  const close = async () => {
    server.close().closeAllConnections();
    await Promise.all([site.close(), http.close()]);
  };
  onTestFinished(close);

  const tokenWith = (scope, clientId) =>
    services.tokens.create({ name: 'Test', scopes: scope.split(' '), clientId });
  const token = await tokenWith('create update delete');
  function advance(ms) {
    offset += ms;
    services.queue.onWork();
  }
  return {
    url: site.url,
    address,
    dataPath,
    container,
    services,
    logs,
    token,
    tokenWith,
    advance,
    close,
    ...clientOf(address, token),
  };
}
