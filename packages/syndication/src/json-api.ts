import { SECOND } from '#core/clock';
import { invalid } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { checkSuccess } from '#core/queue';

export interface Call {
  /** A POST if there is a body, and otherwise a GET, unless it is given. */
  method?: string;
  query?: Record<string, string>;
  json?: object;
  body?: Uint8Array;
  headers?: Record<string, string>;
}

/** A client for a service that the owner has named, and that answers in JSON. */
export class JsonApi {
  constructor(
    private readonly http: HttpClient,
    readonly base: string,
    private readonly token?: string,
  ) {}

  send(path: string, { method, query, json, body, headers }: Call = {}): Promise<HttpResponse> {
    const url = new URL(path, this.base);
    url.search = new URLSearchParams(query).toString();
    const bytes = body ?? (json && Buffer.from(JSON.stringify(json)));
    return this.http.request({
      url: url.href,
      chosenBy: 'owner',
      method: method ?? (bytes ? 'POST' : 'GET'),
      headers: {
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(json && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: bytes,
      timeoutMs: 60 * SECOND,
    });
  }

  async call<Answer>(path: string, call?: Call): Promise<Answer> {
    return answerOf<Answer>(await this.send(path, call));
  }
}

/** The JSON of a successful answer. Any other throws, as `checkSuccess` does. */
export function answerOf<Answer>(response: HttpResponse): Answer {
  const text = new TextDecoder().decode(checkSuccess(response).body);
  try {
    return JSON.parse(text) as Answer;
  } catch {
    throw invalid(`${new URL(response.url).host} did not answer in JSON.`);
  }
}
