import { SECOND } from '#core/clock';
import { invalid, messageOf, quote, StarPunkError } from '#core/errors';
import type { HttpClient, HttpRequest, HttpResponse } from '#core/http-client';
import { LIMITS, MiB } from '#core/limits';
import type { Agent, Response } from 'undici';
import { guardedLookup, guardUrl, systemResolver, type Resolver } from './address-guard.js';
import type { Route } from './address-policy.js';

interface OutboundOptions {
  /** Opens loopback, to plain HTTP too. */
  localTrial?: boolean;
  userAgent?: string;
  resolve?: Resolver;
}

const DEFAULT_TIMEOUT = 10 * SECOND;
const REDIRECTS = [301, 302, 303, 307, 308];

/**
 * The HTTP client for requests to other sites. It keeps strangers' URLs off private networks, and limits time, size
 * and redirects.
 */
export class OutboundClient implements HttpClient {
  readonly #localTrial: boolean;
  readonly #userAgent: string;
  readonly #resolve: Resolver;
  // A pool for each kind of route, or a stranger's URL could ride on a connection opened for the owner.
  readonly #agents = new Map<string, Agent>();
  #closed = false;

  constructor({
    localTrial = false,
    userAgent = 'StarPunk',
    resolve = systemResolver,
  }: OutboundOptions = {}) {
    this.#localTrial = localTrial;
    this.#userAgent = userAgent;
    this.#resolve = resolve;
  }

  async request(request: HttpRequest): Promise<HttpResponse> {
    const { chosenBy, body, timeoutMs = DEFAULT_TIMEOUT } = request;
    const method = request.method?.toUpperCase() ?? 'GET';
    const headers = this.#headersOf(request);
    const follows =
      ['GET', 'HEAD'].includes(method) && !headers.has('authorization') && !request.stopAtRedirect;
    let url = httpUrl(request.url);
    const undici = await import('undici');
    const signal = AbortSignal.timeout(Math.ceil(timeoutMs));
    try {
      for (let redirects = 0; redirects <= LIMITS.redirects; redirects++) {
        const route = { chosenBy, secure: url.protocol === 'https:', localTrial: this.#localTrial };
        guardUrl(route, url);
        const dispatcher = this.#agentFor(route, undici.Agent);
        const init = { method, headers: [...headers], body, signal, dispatcher };
        const response = await undici.fetch(url, { ...init, redirect: 'manual' });
        const location = response.headers.get('location');
        if (!follows || !REDIRECTS.includes(response.status) || location === null) {
          return await readResponse(response, url, request.maxBytes ?? LIMITS.fetchedBytes);
        }
        await response.body?.cancel();
        // Header values arrive as Latin-1, but a server that sends a raw path means UTF-8.
        url = httpUrl(Buffer.from(location, 'latin1').toString(), url);
      }
    } catch (error) {
      throw explain(error, url, signal.aborted ? timeoutMs : undefined);
    }
    throw new StarPunkError('too_large', `${url.host} redirects more than ${LIMITS.redirects} times.`);
  }

  /** Ends every connection. Requests in flight, and later ones, are rejected. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#agents.values()].map((agent) => agent.destroy()));
  }

  #headersOf(request: HttpRequest): Headers {
    try {
      const headers = new Headers(request.headers);
      if (!headers.has('user-agent')) headers.set('user-agent', this.#userAgent);
      return headers;
    } catch {
      // The original error quotes the value, which may be a token.
      throw invalid('A request header holds a character that HTTP does not allow.');
    }
  }

  #agentFor(route: Route, Pool: typeof Agent): Agent {
    if (this.#closed) throw new Error('the client is closed');
    const key = `${route.chosenBy} ${route.secure}`;
    const agent =
      this.#agents.get(key) ??
      new Pool({ connect: { lookup: guardedLookup(route, this.#resolve), autoSelectFamily: true } });
    this.#agents.set(key, agent);
    return agent;
  }
}

function httpUrl(text: string, base?: URL): URL {
  const url = URL.parse(text, base?.href);
  if (url?.username || url?.password) {
    throw invalid(`The URL at ${url.host} must not hold a user name or password.`);
  }
  if (!url || !/^https?:$/.test(url.protocol)) throw invalid(`${quote(text)} is not an HTTP or HTTPS URL.`);
  return url;
}

async function readResponse(
  { status, headers, body }: Response,
  url: URL,
  maxBytes: number,
): Promise<HttpResponse> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  // These are decompressed bytes, so the limit also holds for a small body that unpacks into a huge one.
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxBytes) {
      throw new StarPunkError('too_large', `${url.host} sent more than ${maxBytes / MiB} MiB.`);
    }
    chunks.push(chunk);
  }
  return { url: url.href, status, headers: new Headers([...headers]), body: Buffer.concat(chunks) };
}

function explain(error: unknown, url: URL, timedOutAfter?: number): StarPunkError {
  if (error instanceof StarPunkError) return error;
  const cause = (error instanceof Error && error.cause) || error;
  if (cause instanceof StarPunkError) return cause;
  // fetch keeps away from the ports of mail, SSH and the like, and says so only in words.
  if (messageOf(cause) === 'bad port') {
    return new StarPunkError('forbidden', `Port ${url.port} is not for the web.`);
  }
  const problem =
    timedOutAfter === undefined
      ? `could not be reached (${reasonOf(cause)})`
      : `did not answer within ${timedOutAfter / SECOND} s`;
  // No cause is attached: a parser's error carries the bytes it read, which may echo a token.
  return new StarPunkError('temporarily_unavailable', `${url.host} ${problem}.`);
}

function reasonOf(cause: unknown): string {
  return messageOf(cause instanceof AggregateError ? cause.errors[0] : cause).trim();
}
