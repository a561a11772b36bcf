import { startWeb } from './web.js';

const DID = 'did:plc:owner';
const HANDLE = 'owner.test';

const refusal = (error, status = 400) => ({ status, json: { error } });

/** A stand-in for a Bluesky server and its app view. The slow tests hold a real one to the same expectations. */
export async function startBluesky({ loseAnswers = 0 } = {}) {
  const posts = [];
  const positionOf = (rkey) => posts.findIndex(({ uri }) => uri.endsWith(`/${rkey}`));

  function createRecord({ collection, rkey, record }) {
    if (positionOf(rkey) >= 0) return refusal('InternalServerError', 500);
    if ([...new Intl.Segmenter().segment(record.text)].length > 300) return refusal('InvalidRequest');
    posts.push({
      ...record,
      uri: `at://${DID}/${collection}/${rkey}`,
      url: `https://bsky.app/profile/${DID}/post/${rkey}`,
      photos: record.embed?.images?.map(({ image, alt }) => ({ type: image.mimeType, alt })) ?? [],
    });
    return loseAnswers-- > 0 ? undefined : { json: {} };
  }

  function deleteRecord({ rkey }) {
    if (positionOf(rkey) >= 0) posts.splice(positionOf(rkey), 1);
    return { json: {} };
  }

  const withJson = (answer) => (request) => answer(JSON.parse(request.bytes));
  const methods = {
    'server.createSession': withJson(({ password }) =>
      password === 'secret'
        ? { json: { did: DID, accessJwt: 'access', refreshJwt: 'refresh' } }
        : refusal('AuthenticationRequired', 401),
    ),
    'server.getSession': { json: { handle: HANDLE } },
    'repo.uploadBlob': ({ headers }) => ({ json: { blob: { mimeType: headers['content-type'] } } }),
    'repo.createRecord': withJson(createRecord),
    'repo.deleteRecord': withJson(deleteRecord),
    'repo.listRecords': () => ({ json: { records: posts.map((value) => ({ uri: value.uri, value })) } }),
    'repo.getRecord': ({ query }) => {
      const post = posts[positionOf(query.get('rkey'))];
      return post ? { json: { uri: post.uri, cid: 'cid', value: post } } : refusal('RecordNotFound');
    },
  };
  const web = await startWeb();
  for (const [name, answer] of Object.entries(methods)) web.pages[`/xrpc/com.atproto.${name}`] = answer;
  const appView = await startWeb();
  for (const name of ['getPostThread', 'getLikes', 'getRepostedBy']) {
    const path = `/xrpc/app.bsky.feed.${name}`;
    web.pages[path] = async ({ url }) => ({ json: await (await fetch(new URL(url, appView.url))).json() });
  }
  const settings = { BLUESKY_URL: web.url, BLUESKY_HANDLE: HANDLE, BLUESKY_PASSWORD: 'secret' };
  return { web, appView, posts, settings };
}
