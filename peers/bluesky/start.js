// Runs a Bluesky server (a PDS) and a directory of DIDs on loopback, until its parent is gone.
// Usage: fork it with a data folder, its own port, the directory's port and the app view's port.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { envToCfg, envToSecrets, PDS } from '@atproto/pds';
import { Database, PlcServer } from '@did-plc/server';

const [folder, port, directoryPort, appViewPort] = process.argv.slice(2);
const secret = () => randomBytes(32).toString('hex');
// Their own `start` would listen on every interface.
const listen = ({ app }, at) => once(app.listen(Number(at), '127.0.0.1'), 'listening');

const settings = {
  devMode: true,
  hostname: 'localhost',
  port: Number(port),
  dataDirectory: folder,
  blobstoreDiskLocation: join(folder, 'blobs'),
  serviceHandleDomains: ['.test'],
  inviteRequired: false,
  didPlcUrl: `http://127.0.0.1:${directoryPort}`,
  bskyAppViewUrl: `http://127.0.0.1:${appViewPort}`,
  bskyAppViewDid: 'did:example:appview',
  crawlers: [],
  jwtSecret: secret(),
  adminPassword: secret(),
  plcRotationKeyK256PrivateKeyHex: secret(),
};

await listen(PlcServer.create({ db: Database.mock() }), directoryPort);
const pds = await PDS.create(envToCfg(settings), envToSecrets(settings));
await pds.ctx.sequencer.start();
await listen(pds, port);
process.on('disconnect', () => process.exit());
process.send('ready');
