import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { S3BlobStore } from '#adapters-s3/s3-blob-store';
import { VaultClient } from '#backup/vault-client';
import { sha256 } from '#core/crypto';
import { OutboundClient } from '#outbound/outbound-client';
import { expect, onTestFinished, test } from 'vitest';
import { collectGarbage } from './support/garbage.js';
import { hurrySockets } from './support/hurry.js';
import { newBucket } from './support/storages.js';

async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}

const openBucket = (url) =>
  S3BlobStore.open({ url, accessKeyId: 'key', secretAccessKey: 'secret', region: 'us-east-1' });

test('a file from the vault is whole although garbage is collected before it is read', async () => {
  const { url } = await listen((request, response) => response.end('Words'));
  const bytes = await new VaultClient(url, 'token').openFile(sha256('Words'));
  await collectGarbage();
  expect(await text(bytes)).toBe('Words');
});

test('a file from a bucket is whole although garbage is collected before it is read', async () => {
  const store = await openBucket((await newBucket()).S3_URL);
  const { id } = await store.put(Buffer.from('Words'));
  const bytes = await store.open(id);
  await collectGarbage();
  expect(await text(bytes)).toBe('Words');
});

test('a silent bucket times out although garbage is collected during the wait', async () => {
  hurrySockets();
  const { server, url } = await listen(() => {});
  const store = await openBucket(url);
  const outcome = store.get(sha256('Words')).catch((error) => error.message);
  await once(server, 'request');
  await collectGarbage();
  expect(await outcome).toContain('cannot be reached');
});

test('a busy bucket is asked again', async () => {
  const statuses = [503, 429, 200];
  const { url } = await listen((request, response) =>
    response.writeHead(statuses.shift()).end('<ListBucketResult/>'),
  );
  expect(await (await openBucket(url)).get(sha256('Words'))).toBeUndefined();
  expect(statuses).toEqual([]);
});

test("another site's page is whole although garbage is collected while it arrives", async () => {
  const { url } = await listen(async (request, response) => {
    response.flushHeaders();
    await collectGarbage();
    response.end('Words');
  });
  const http = new OutboundClient({ localTrial: true });
  onTestFinished(() => http.close());
  expect(String((await http.request({ url, chosenBy: 'owner' })).body)).toBe('Words');
});
