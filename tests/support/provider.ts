import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

export const APP = 'https://app.example.com/';
export const INTROSPECTION_TOKEN = 'resource-server-secret';

const json = (body, status = 200) => ({
  status,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

const form = (body, status = 200) => ({
  status,
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
  body: new URLSearchParams(body).toString(),
});

/**
 * How each kind of provider answers about a token, whose `claims` are undefined if it is bad. Those that
 * can `introspect` publish metadata; the others have only the older rels.
 */
const STYLES = {
  'indieauth.com': {
    get: (claims, { headers }) =>
      (headers.accept === 'application/json' ? json : form)(
        claims ?? { error: 'unauthorized' },
        claims ? 200 : 400,
      ),
  },
  'tokens.indieauth.com': { get: (claims) => (claims ? json(claims) : json({ error: 'unauthorized' }, 400)) },
  'errors-with-200': { get: (claims) => form(claims ?? { error: 'unauthorized' }) },
  wordpress: { introspect: (claims) => json({ ...claims, active: String(Boolean(claims)) }) },
  indiekit: { introspect: (claims) => json({ ...claims, active: Boolean(claims) }) },
  'guarded-introspection': {
    introspect: (claims, { bearer }) =>
      bearer === INTROSPECTION_TOKEN
        ? json({ ...claims, active: Boolean(claims) })
        : json({ error: 'invalid_client' }, 401),
    get: (claims) => (claims ? json(claims) : json({ error: 'invalid_token' }, 401)),
  },
};

export const PROVIDER_STYLES = Object.keys(STYLES);

/** An owner's page and its IndieAuth provider, on loopback. */
export async function startProvider(style = 'indiekit') {
  const { get, introspect } = STYLES[style];
  const tokens = new Map();
  const requests = [];
  const overrides = new Map();
  const codes = new Map();

  const page = introspect
    ? '<link rel="indieauth-metadata" href="/metadata">'
    : '<link rel="authorization_endpoint" href="/auth"><link rel="token_endpoint" href="/token">';
  const routes = {
    'GET /': () => ({
      headers: { 'content-type': 'text/html' },
      body: `<!doctype html>${page}<a class="h-card" href="/">Owner of the page</a>`,
    }),
    'GET /metadata': () =>
      json({
        issuer: me,
        authorization_endpoint: `${me}auth`,
        token_endpoint: `${me}token`,
        introspection_endpoint: `${me}introspect`,
      }),
    // Approves every sign-in at once. Only providers with metadata send `iss` and check PKCE.
    'GET /auth': ({ query }) => {
      const code = randomUUID();
      codes.set(code, query);
      const answer = new URLSearchParams({ code, state: query.state, ...(introspect && { iss: me }) });
      return { status: 302, headers: { location: `${query.redirect_uri}?${answer}` } };
    },
    'POST /auth': ({ form: sent, headers }) => {
      const challenge = createHash('sha256')
        .update(sent.code_verifier ?? '')
        .digest('base64url');
      const asked = codes.get(sent.code);
      codes.delete(sent.code);
      if (!asked || (introspect && (asked.code_challenge !== challenge || !sent.grant_type)))
        return json({ error: 'invalid_grant' }, 400);
      return (headers.accept === 'application/json' ? json : form)({ me });
    },
    'GET /token': (request) => get?.(tokens.get(request.bearer), request),
    'POST /introspect': (request) => introspect?.(tokens.get(request.form.token), request),
  };

  const server = createServer(async (incoming, response) => {
    const { method, headers } = incoming;
    const { pathname: path, searchParams } = new URL(incoming.url, me);
    const bearer = headers.authorization?.replace(/^Bearer /, '');
    const request = {
      method,
      path,
      headers,
      bearer,
      query: Object.fromEntries(searchParams),
      form: Object.fromEntries(new URLSearchParams(await text(incoming))),
    };
    requests.push(request);
    const override = overrides.get(path);
    const answer =
      override && override.times-- > 0 ? override.answer : routes[`${method} ${path}`]?.(request);
    if (answer === 'drop') response.destroy();
    else if (!answer) response.writeHead(404).end();
    else if (answer !== 'hang') response.writeHead(answer.status ?? 200, answer.headers).end(answer.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const me = `http://127.0.0.1:${server.address().port}/`;

  return {
    me,
    /** Every request so far, as `{ method, path, query, headers, bearer, form }`. */
    requests,
    /** A new token. `claims` replace what the provider says of it, such as `me`, `exp` or `client_id`. */
    issue(scope = 'create', claims = {}) {
      const token = randomUUID();
      tokens.set(token, { me, client_id: APP, scope, ...claims });
      return token;
    },
    revoke: (token) => tokens.delete(token),
    /** Answers a path with `{ status, headers, body }`, or drops the connection (`drop`), or keeps it waiting (`hang`). */
    override: (path, answer, times = Infinity) => void overrides.set(path, { answer, times }),
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
