import { SECOND, systemClock } from '#core/clock';
import { invalid, quote } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { httpUrl } from '#core/properties';
import { OutboundClient } from '#outbound';
import { WorkerPool } from '#workers';
import { EndpointDiscovery } from './endpoint-discovery.js';
import type { Endpoints } from './endpoints.js';

export const PROVIDER_TIMEOUT_MS = 5 * SECOND;

/** The HTTP client, workers and endpoint discovery that it takes to talk to a person's provider from outside a site. */
export class ProviderConnection {
  readonly http: HttpClient;
  readonly discovery: EndpointDiscovery;
  /** Plain HTTP is only for a provider on this machine. */
  readonly isLocal: boolean;
  readonly #outbound: OutboundClient;
  readonly #workers = new WorkerPool();

  constructor(me: string, http?: HttpClient) {
    if (!httpUrl(me)) throw invalid(`me must be a URL such as https://example.com/, not ${quote(me)}.`);
    this.isLocal = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(me).hostname);
    this.#outbound = new OutboundClient({ localTrial: this.isLocal });
    this.http = http ?? this.#outbound;
    this.discovery = new EndpointDiscovery({
      me,
      http: this.http,
      workers: this.#workers,
      clock: systemClock,
      timeoutMs: PROVIDER_TIMEOUT_MS,
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.#outbound.close(), this.#workers.close()]);
  }
}

/**
 * Finds the IndieAuth endpoints that a person's page names. The page may be on any network, so do not pass a URL
 * that a stranger chose.
 */
export async function discoverEndpoints(me: string, options: { http?: HttpClient } = {}): Promise<Endpoints> {
  const connection = new ProviderConnection(me, options.http);
  try {
    return await connection.discovery.endpoints();
  } finally {
    await connection.close();
  }
}
