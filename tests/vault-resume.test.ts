import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { VaultClient } from '#backup/vault-client';
import { sha256 } from '#core/crypto';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from './support/folders.js';
import { openVault, VAULT_TOKEN } from './support/vault.js';

const FILE = randomBytes(3e6);
const HASH = sha256(FILE);

/** A vault behind a line that counts the bytes sent to it, and breaks once after two thirds of the file. */
async function afterBrokenUpload() {
  const path = await temporaryFolder();
  const { port } = new URL(await openVault(path));
  const line = { sent: 0, limit: 2e6 };
  const server = createServer((client) => {
    const vault = connect(port, '127.0.0.1').on('error', () => {});
    vault.pipe(client.on('error', () => {}));
    client.on('data', async (chunk) => {
      line.sent += chunk.length;
      vault.write(chunk);
      if (line.sent < line.limit) return;
      client.pause();
      await expect.poll(async () => (await stat(join(path, 'uploads', HASH))).size).toBeGreaterThan(1.5e6);
      // Only the sender's end breaks, so the vault goes on waiting.
      client.destroy();
    });
    onTestFinished(() => (vault.destroy(), client.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const client = new VaultClient(`http://127.0.0.1:${server.address().port}/`, VAULT_TOKEN);
  await expect(client.putFile(HASH, FILE, true)).rejects.toThrow('cannot be reached');
  Object.assign(line, { sent: 0, limit: Infinity });
  return { path, line, client };
}

test('an upload that was cut short goes on from the bytes that arrived', async () => {
  const { path, line, client } = await afterBrokenUpload();
  await client.putFile(HASH, FILE, true);
  expect(line.sent).toBeLessThan(1.6e6);
  expect(sha256(await buffer(await client.openFile(HASH)))).toBe(HASH);
  expect(await readdir(join(path, 'uploads'))).toEqual([]);
});

test('a beginning that has been damaged is dropped, and the next try sends it all', async () => {
  const { path, client } = await afterBrokenUpload();
  await writeFile(join(path, 'uploads', HASH), 'rot', { flag: 'r+' });
  await expect(client.putFile(HASH, FILE, true)).rejects.toThrow('do not match');
  await client.putFile(HASH, FILE, true);
  expect(sha256(await buffer(await client.openFile(HASH)))).toBe(HASH);
});

test('the beginning of a file that the next snapshot does not have is removed', async () => {
  const path = await temporaryFolder();
  await mkdir(join(path, 'uploads'));
  await writeFile(join(path, 'uploads', HASH), FILE.subarray(0, 1000));
  const client = new VaultClient(await openVault(path), VAULT_TOKEN);
  await client.saveManifest({ version: 1, name: 'next', time: '2026-01-01', files: [] });
  expect(await readdir(join(path, 'uploads'))).toEqual([]);
});
