// Runs a fediverse server with one user on loopback, until its parent is gone. It signs with RFC 9421 first.
// Usage: fork it with its port. Send it `{ follow }` or `{ replyTo, author }`; it reports what it gets and sends.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { createFederation, generateCryptoKeyPair, MemoryKvStore } from '@fedify/fedify';
import { Activity, Create, Follow, Note, Person, PUBLIC_COLLECTION } from '@fedify/vocab';

const origin = `http://127.0.0.1:${process.argv[2]}`;
const identifier = 'fay';
const keyPair = await generateCryptoKeyPair('RSASSA-PKCS1-v1_5');
const federation = createFederation({
  kv: new MemoryKvStore(),
  allowPrivateAddress: true,
  firstKnock: 'rfc9421',
});

federation
  .setActorDispatcher('/users/{identifier}', async (context) => {
    const [{ cryptographicKey }] = await context.getActorKeyPairs(identifier);
    return new Person({
      id: context.getActorUri(identifier),
      preferredUsername: identifier,
      name: 'Fay',
      inbox: context.getInboxUri(identifier),
      publicKey: cryptographicKey,
    });
  })
  .setKeyPairsDispatcher(() => [keyPair]);

federation.setInboxListeners('/users/{identifier}/inbox').on(Activity, async (_, activity) => {
  // Otherwise it would fetch the Follow in an Accept from this server, which keeps none.
  const object = await activity.getObject({ crossOrigin: 'trust' });
  process.send({
    got: activity.constructor.name,
    object: object?.constructor.name,
    content: object?.content?.toString(),
  });
});

// Fedify would fall back on the older format, so the test has to see each try.
const realFetch = globalThis.fetch;
globalThis.fetch = async (request, options) => {
  const response = await realFetch(request, options);
  if (request.method === 'POST')
    process.send({ isRfc9421: request.headers.has('signature-input'), status: response.status });
  return response;
};

process.on('message', async ({ follow, replyTo, author }) => {
  const context = federation.createContext(new URL(origin), undefined);
  const actor = context.getActorUri(identifier);
  const newId = () => new URL(`/things/${randomUUID()}`, origin);
  const recipient = await context.lookupObject(follow ?? author);
  const activity = follow
    ? new Follow({ id: newId(), actor, object: recipient.id })
    : new Create({
        id: newId(),
        actor,
        object: new Note({
          id: newId(),
          attribution: actor,
          replyTarget: new URL(replyTo),
          to: PUBLIC_COLLECTION,
          content: 'From Fedify',
        }),
      });
  await context.sendActivity({ identifier }, recipient, activity);
});

const server = createServer(async (incoming, outgoing) => {
  const { method, headers } = incoming;
  const body = method === 'POST' ? await buffer(incoming) : undefined;
  const request = new Request(origin + incoming.url, { method, headers, body });
  const response = await federation.fetch(request, { contextData: undefined });
  outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
});
await once(server.listen(Number(process.argv[2]), '127.0.0.1'), 'listening');
process.on('disconnect', () => process.exit());
process.send('ready');
