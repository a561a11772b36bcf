import { SECOND } from '#core/clock';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { checkSuccess } from '#core/queue';

export interface Call {
  /** Makes it a POST. */
  json?: object;
  body?: Uint8Array;
  headers?: Record<string, string>;
}

/** A client for a service that the owner has named, and that answers in JSON. */
export class JsonApi {
  constructor(
    private readonly http: HttpClient,
    private readonly base: string,
    private readonly token?: string,
  ) {}

  send(
    path: string,
    { json, body = json && Buffer.from(JSON.stringify(json)), headers }: Call = {},
  ): Promise<HttpResponse> {
    return this.http.request({
      url: new URL(path, this.base).href,
      chosenBy: 'owner',
      method: body ? 'POST' : 'GET',
      headers: {
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(json && { 'content-type': 'application/json' }),
        ...headers,
      },
      body,
      timeoutMs: 60 * SECOND,
    });
  }

  async call<Answer>(path: string, call?: Call): Promise<Answer> {
    return JSON.parse(new TextDecoder().decode(checkSuccess(await this.send(path, call)).body)) as Answer;
  }
}
