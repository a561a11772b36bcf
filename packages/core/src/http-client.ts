export interface HttpRequest {
  url: string;
  /**
   * Who chose the URL, which decides where it may lead:
   * - `stranger`: HTTP or HTTPS, never to a loopback, private or link-local address;
   * - `owner`: HTTPS only, on any network.
   */
  chosenBy: 'stranger' | 'owner';
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** For the whole exchange, redirects and body included. */
  timeoutMs?: number;
  /** The most that the body may hold, if more than a page is expected. A client may keep to a limit of its own. */
  maxBytes?: number;
  /** Hands a redirect back, for a request that has to be signed anew. A client may follow it all the same. */
  stopAtRedirect?: boolean;
}

export interface HttpResponse {
  /** Where the redirects ended. */
  url: string;
  status: number;
  headers: Headers;
  body: Uint8Array;
}

/** The port for requests to other sites. */
export interface HttpClient {
  /**
   * Resolves with any status. Follows redirects only for a GET or HEAD without an Authorization header.
   * Rejects with a `StarPunkError`: `temporarily_unavailable` when another try may help (the network, a
   * time-out), `forbidden` for an address that is out of bounds, `too_large` past a limit, and
   * `invalid_request` for what is no HTTP URL.
   */
  request(request: HttpRequest): Promise<HttpResponse>;
}
