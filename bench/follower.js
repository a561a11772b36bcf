// Somebody in the fediverse, for the kill loop: they follow the site, keep what it delivers, and reply.
import { createHash, generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { cavage, createSigner } from 'http-message-signatures';

export async function startFollower(siteUrl) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  /** Their timeline: each post by its id. A deleted one is `undefined`, and never comes back. */
  const posts = new Map();

  const server = createServer(async (request, response) => {
    if (request.method === 'GET') {
      const key = {
        id: `${id}#key`,
        owner: id,
        publicKeyPem: publicKey.export({ type: 'spki', format: 'pem' }),
      };
      const actor = { id, type: 'Person', inbox: `${id}/inbox`, publicKey: key };
      return response
        .writeHead(200, { 'Content-Type': 'application/activity+json' })
        .end(JSON.stringify(actor));
    }
    const { type, object } = await json(request).catch(() => ({}));
    if (type === 'Create' && !posts.has(object.id)) posts.set(object.id, object);
    if (type === 'Delete') posts.set(object.id, undefined);
    response.writeHead(202).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const id = `http://127.0.0.1:${server.address().port}/reader`;

  /** Resolves with the answer of the node at `nodeUrl`. */
  async function send(nodeUrl, type, object) {
    const body = JSON.stringify({ id: `${id}/${randomUUID()}`, type, actor: id, object });
    const digest = `SHA-256=${createHash('sha256').update(body).digest('base64')}`;
    const covered = { host: new URL(siteUrl).host, date: new Date().toUTCString(), digest };
    const { headers } = await cavage.signMessage(
      {
        key: createSigner(privateKey, 'rsa-v1_5-sha256', `${id}#key`),
        params: ['keyid'],
        fields: ['@request-target', ...Object.keys(covered)],
      },
      { method: 'POST', url: `${siteUrl}ap/inbox`, headers: covered },
    );
    return fetch(`${nodeUrl}ap/inbox`, { method: 'POST', headers, body });
  }

  return {
    follow: () => send(siteUrl, 'Follow', `${siteUrl}ap/actor`),
    reply(nodeUrl, inReplyTo, content) {
      return send(nodeUrl, 'Create', {
        id: `${id}/${randomUUID()}`,
        type: 'Note',
        attributedTo: id,
        to: 'as:Public',
        inReplyTo,
        content,
      });
    },
    /** The permalink of each post that they can see. */
    timeline: () => [...posts.values()].flatMap((post) => post?.url ?? []),
    close: () => server.close().closeAllConnections(),
  };
}
