import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { StarPunkError } from '#core/errors';

/** An answer to a request, for whichever server or framework sends it. */
export interface Reply {
  status: number;
  headers?: Record<string, string>;
  /** A stream is sent as it is, and anything else as JSON. */
  body?: Readable | object;
}

/** What may be told of an error. */
export interface Failure {
  status: number;
  code: string;
  message: string;
  headers: Record<string, string>;
}

export function describeError(error: unknown): Failure {
  const headers: Record<string, string> = { 'Cache-Control': 'no-store' };
  if (!(error instanceof StarPunkError)) {
    const message = 'Something went wrong here. The log has the details.';
    return { status: 500, code: 'server_error', message, headers };
  }
  if (error.status === 401) headers['WWW-Authenticate'] = 'Bearer';
  if (error.code === 'insufficient_scope') headers['WWW-Authenticate'] = 'Bearer error="insufficient_scope"';
  if (error.status === 429) headers['Retry-After'] = '60';
  // Micropub has no code of its own for a body that is too large.
  const code = error.code === 'too_large' ? 'invalid_request' : error.code;
  return { status: error.status, code, message: error.message, headers };
}

/** A failure as JSON, in the form that Micropub and OAuth share. */
export function failureReply({ status, code, message, headers }: Failure): Reply {
  return { status, headers, body: { error: code, error_description: message } };
}

export function methodNotAllowed(methods: string[]): Reply {
  const allowed = methods.join(', ');
  const message = `This address takes ${allowed}.`;
  return failureReply({ status: 405, code: 'invalid_request', message, headers: { Allow: allowed } });
}

export function toWebResponse({ status, headers, body }: Reply): Response {
  if (body instanceof Readable) {
    return new Response(Readable.toWeb(body) as ReadableStream, { status, headers });
  }
  return body ? Response.json(body, { status, headers }) : new Response(null, { status, headers });
}

/** Rejects if the connection breaks off while a stream is being sent. */
export async function writeReply(response: ServerResponse, { status, headers, body }: Reply): Promise<void> {
  if (body instanceof Readable) return pipeline(body, response.writeHead(status, headers));
  const type = body && { 'Content-Type': 'application/json' };
  response.writeHead(status, { ...type, ...headers }).end(body && JSON.stringify(body));
}
