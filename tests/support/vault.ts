import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { createVault } from '#backup/vault/vault';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';

export const VAULT_TOKEN = 'a token for the vault';

export async function openVault(path, capacityBytes = 1e9) {
  const vault = createVault({ path, token: VAULT_TOKEN, capacityBytes, log: pino({ level: 'silent' }) });
  const server = createServer(vault).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** A stand-in for a vault of the first release, which has no `finish` and takes a damaged file for a sound one. */
export async function openFirstReleaseVault(path) {
  const vault = await openVault(path);
  const unaware = (key, value) => {
    if (value?.damaged === undefined) return value;
    const { damaged, ...rest } = value;
    return 'arrived' in rest
      ? { ...rest, arrived: rest.arrived || damaged }
      : { ...rest, complete: rest.complete || damaged };
  };
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    if (url.endsWith('/finish')) return response.writeHead(404).end('{}');
    const answer = await fetch(new URL(url, vault), {
      method,
      headers: { authorization: headers.authorization },
      body: method === 'GET' ? undefined : await buffer(request),
    });
    const bytes = Buffer.from(await answer.arrayBuffer());
    const isListing = method === 'GET' && url.startsWith('/manifests');
    response.writeHead(answer.status).end(isListing ? JSON.stringify(JSON.parse(bytes), unaware) : bytes);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}
