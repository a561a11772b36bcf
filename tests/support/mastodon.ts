import sharp from 'sharp';
import { startWeb } from './web.js';

const MATRIX_LIMIT = 2_000_000;
const OWNER = { id: '7', acct: 'owner' };

const graphemes = (text) => [...new Intl.Segmenter().segment(text)].length;
const refusal = (error, status = 422) => ({ status, json: { error } });
const guarded = (answer) => (request) =>
  request.headers.authorization === 'Bearer secret'
    ? answer(request)
    : refusal('The access token is invalid', 401);

/**
 * A stand-in for Mastodon's API. Its idempotency keys have always expired, and `loseAnswers` drops that many answers to
 * a new status. `others` are the statuses that a search finds besides the owner's. With `countsAll` it counts as
 * GoToSocial does.
 */
export async function startMastodon({ loseAnswers = 0, countsAll = false } = {}) {
  const [posts, media, others] = [[], [], []];
  let lastId = 0;

  async function upload({ bytes, headers }) {
    const form = await new Response(bytes, {
      headers: { 'content-type': headers['content-type'] },
    }).formData();
    const file = form.get('file');
    const { width, height, pages } = await sharp(await file.arrayBuffer()).metadata();
    if (width * height > (file.type === 'image/gif' ? 1280 * 720 : MATRIX_LIMIT))
      return refusal('too many pixels');
    const id = String(media.push({ type: file.type, alt: form.get('description'), width, pages }) - 1);
    web.pages[`/api/v1/media/${id}`] = guarded(() => ({ json: { id, url: `${web.url}m.png` } }));
    return { status: 202, json: { id, url: null } };
  }

  function create({ bytes, headers }) {
    const { status: text, media_ids, in_reply_to_id } = JSON.parse(bytes.toString());
    if (countsAll && [...text].length > 500) return refusal('status too long', 400);
    if (graphemes(text.replace(/https?:\S+/g, 'x'.repeat(23))) > 500) return refusal('too long');
    const id = String(++lastId);
    const post = {
      id,
      url: `${web.url}@owner/${id}`,
      account: OWNER,
      visibility: 'public',
      text,
      content: text.replace(/https?:\S+/g, '<a href="$&">link</a>'),
      photos: media_ids.map((at) => media[at]),
      in_reply_to_id,
      key: headers['idempotency-key'],
    };
    posts.push(post);
    web.pages[`/api/v1/statuses/${id}`] = guarded(({ method }) => {
      if (!posts.includes(post)) return refusal('Record not found', 404);
      if (method === 'DELETE') posts.splice(posts.indexOf(post), 1);
      return { json: post };
    });
    return loseAnswers-- > 0 ? undefined : { json: post };
  }

  const configuration = {
    statuses: { max_characters: 500, characters_reserved_per_url: 23 },
    media_attachments: { image_matrix_limit: MATRIX_LIMIT },
  };
  const routes = {
    '/api/v2/instance': () => ({ json: { configuration } }),
    '/api/v1/accounts/verify_credentials': () => ({ json: OWNER }),
    '/api/v1/accounts/7/statuses': () => ({ json: posts }),
    '/api/v2/search': ({ query }) => ({
      json: { statuses: [...posts, ...others].filter(({ url }) => url === query.get('q')) },
    }),
    '/api/v2/media': upload,
    '/api/v1/statuses': create,
  };
  const web = await startWeb(
    Object.fromEntries(Object.entries(routes).map(([path, answer]) => [path, guarded(answer)])),
  );
  return { web, posts, others, settings: { MASTODON_URL: web.url, MASTODON_TOKEN: 'secret' } };
}
