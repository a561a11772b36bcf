import { startWeb } from './web.js';

const graphemes = (text) => [...new Intl.Segmenter().segment(text)].length;
const jsonOf = ({ bytes }) => JSON.parse(bytes.toString());
const guarded = (token, routes) =>
  Object.fromEntries(
    Object.entries(routes).map(([path, answer]) => [
      path,
      (request) => (request.headers.authorization === `Bearer ${token}` ? answer(request) : { status: 401 }),
    ]),
  );

/** Mastodon's API as far as posting goes. Its idempotency keys have always expired; `loseAnswers` drops that many replies. */
export async function startMastodon({ loseAnswers = 0 } = {}) {
  const [posts, media] = [[], []];
  const web = await startWeb(
    guarded('secret', {
      '/api/v2/instance': () => ({
        json: { configuration: { statuses: { max_characters: 500, characters_reserved_per_url: 23 } } },
      }),
      '/api/v1/accounts/verify_credentials': () => ({ json: { id: '7' } }),
      '/api/v1/accounts/7/statuses': () => ({ json: posts }),
      '/api/v2/media': async ({ bytes, headers }) => {
        const form = await new Response(bytes, {
          headers: { 'content-type': headers['content-type'] },
        }).formData();
        media.push({ type: form.get('file').type, alt: form.get('description') });
        return { status: 202, json: { id: 'm', url: null } };
      },
      '/api/v1/media/m': () => ({ json: { id: 'm', url: `${web.url}m.png` } }),
      '/api/v1/statuses': (request) => {
        const { status: text, media_ids } = jsonOf(request);
        if (graphemes(text.replace(/https?:\S+/g, 'x'.repeat(23))) > 500)
          return { status: 422, json: { error: 'too long' } };
        const content = text.replace(/https?:\S+/g, '<a href="$&">link</a>');
        posts.push({
          id: '1',
          url: `${web.url}@owner/1`,
          text,
          content,
          photos: media_ids.map(() => media.at(-1)),
        });
        return loseAnswers-- > 0 ? undefined : { json: posts.at(-1) };
      },
    }),
  );
  return { web, posts, settings: { MASTODON_URL: web.url, MASTODON_TOKEN: 'secret' } };
}

/** The same for a Bluesky server, with the limits of its lexicons. */
export async function startBluesky({ loseAnswers = 0 } = {}) {
  const posts = [];
  const web = await startWeb({
    '/xrpc/com.atproto.server.createSession': (request) =>
      jsonOf(request).password === 'secret'
        ? { json: { accessJwt: 'jwt', did: 'did:plc:owner' } }
        : { status: 401 },
    ...guarded('jwt', {
      '/xrpc/com.atproto.repo.uploadBlob': ({ headers, bytes }) => ({
        json: { blob: { $type: 'blob', mimeType: headers['content-type'], size: bytes.length } },
      }),
      '/xrpc/com.atproto.repo.getRecord': ({ query }) =>
        posts.some(({ rkey }) => rkey === query.get('rkey'))
          ? { json: {} }
          : { status: 400, json: { error: 'RecordNotFound' } },
      '/xrpc/com.atproto.repo.createRecord': (request) => {
        const { rkey, record } = jsonOf(request);
        const isValid =
          /^[2-7a-j][2-7a-z]{12}$/.test(rkey) &&
          graphemes(record.text) <= 300 &&
          Buffer.byteLength(record.text) <= 3000;
        if (!isValid) return { status: 400, json: { error: 'InvalidRequest' } };
        const photos = record.embed?.images.map(({ image, alt }) => ({ type: image.mimeType, alt })) ?? [];
        posts.push({ ...record, rkey, photos, url: `https://bsky.app/profile/did:plc:owner/post/${rkey}` });
        return loseAnswers-- > 0
          ? undefined
          : { json: { uri: `at://did:plc:owner/app.bsky.feed.post/${rkey}` } };
      },
    }),
  });
  return {
    web,
    posts,
    settings: { BLUESKY_URL: web.url, BLUESKY_HANDLE: 'example.com', BLUESKY_PASSWORD: 'secret' },
  };
}
