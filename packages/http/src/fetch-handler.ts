import { createServer, request as sendRequest, type IncomingMessage, type RequestListener } from 'node:http';
import { duplexPair, Readable } from 'node:stream';
import { describeError, failureReply, toWebResponse } from './reply.js';
import { bodyAlreadyRead, bodyOfWebRequest } from './request-body.js';

/** Answers a web `Request`. The address is what rate limits count by. */
export type FetchHandler = (request: Request, connection?: { clientAddress?: string }) => Promise<Response>;

/** Headers that describe one connection, and not the message that travels over it. */
const HOP_BY_HOP = ['connection', 'keep-alive', 'transfer-encoding', 'expect', 'upgrade'];

/**
 * Lets a `node:http` listener answer web requests. Each one travels over a connection in memory, so bodies stream
 * both ways, and the listener gets the same objects as from a socket.
 */
export function toFetchHandler(listener: RequestListener): FetchHandler {
  const server = createServer(listener);

  return async (request, connection) => {
    if (request.bodyUsed) return toWebResponse(failureReply(describeError(bodyAlreadyRead())));
    const [clientEnd, serverEnd] = duplexPair();
    clientEnd.on('close', () => serverEnd.destroy());
    serverEnd.on('close', () => clientEnd.destroy());
    server.emit('connection', Object.assign(serverEnd, { remoteAddress: connection?.clientAddress }));

    const { pathname, search } = new URL(request.url);
    const outgoing = sendRequest({
      createConnection: () => clientEnd,
      method: request.method,
      path: pathname + search,
      headers: headersToSend(request),
      signal: request.signal,
    });
    const body = bodyOfWebRequest(request).stream();
    body.on('error', (error) => outgoing.destroy(error));
    body.pipe(outgoing);

    const incoming = await new Promise<IncomingMessage>((resolve, reject) => {
      outgoing.on('response', resolve);
      outgoing.on('error', reject);
    });
    incoming.on('close', () => {
      clientEnd.destroy();
      // The answer may have come before the end of the request, as when a file is too large.
      body.destroy();
    });
    return toResponse(incoming, request.method);
  };
}

function headersToSend(request: Request): Record<string, string> {
  const own = [...request.headers].filter(([name]) => !HOP_BY_HOP.includes(name));
  const headers: Record<string, string> = { host: new URL(request.url).host, ...Object.fromEntries(own) };
  // Otherwise the server would hang up on a request that is still being sent, before its answer has been read.
  headers.connection = 'keep-alive';
  // The stream is what counts, whatever length the header claims.
  delete headers['content-length'];
  if (request.body) headers['transfer-encoding'] = 'chunked';
  return headers;
}

function toResponse(incoming: IncomingMessage, method: string): Response {
  const headers = new Headers();
  for (const [name, values = []] of Object.entries(incoming.headersDistinct)) {
    if (HOP_BY_HOP.includes(name)) continue;
    for (const value of values) headers.append(name, value);
  }
  const { statusCode: status = 200 } = incoming;
  if (method !== 'HEAD' && status !== 204 && status !== 304) {
    return new Response(Readable.toWeb(incoming) as ReadableStream, { status, headers });
  }
  incoming.resume();
  return new Response(null, { status, headers });
}
