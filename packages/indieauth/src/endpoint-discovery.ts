import { HOUR, MINUTE, SECOND, type Clock } from '#core/clock';
import { hasCode, messageOf } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { toFetchedPage, type FetchedPage } from '#outbound';
import type { Task, WorkerPool } from '#workers';
import { askProvider, ProviderError } from './ask-provider.js';
import type { Endpoints } from './endpoints.js';
import { READ_METADATA, READ_PROVIDER_LINKS } from './page-tasks.js';

interface DiscoveryOptions {
  /** The owner's profile URL. */
  me: string;
  http: HttpClient;
  workers: WorkerPool;
  clock: Clock;
  timeoutMs?: number;
}

/** Finds the IndieAuth endpoints that the owner's page names, and remembers them for an hour. */
export class EndpointDiscovery {
  readonly #options: DiscoveryOptions;
  #known?: { endpoints: Endpoints; until: number };
  #pending?: Promise<Endpoints>;

  constructor(options: DiscoveryOptions) {
    this.#options = options;
  }

  /** The owner's endpoints. Rejects with the code `temporarily_unavailable` and a message that names the cause. */
  async endpoints(): Promise<Endpoints> {
    if (this.#known && this.#options.clock() < this.#known.until) return this.#known.endpoints;
    this.#pending ??= this.#refresh().finally(() => {
      this.#pending = undefined;
    });
    return this.#pending;
  }

  async #refresh(): Promise<Endpoints> {
    try {
      return this.#remember(await this.#discover(), HOUR);
    } catch (error) {
      const isTemporary = error instanceof ProviderError && error.kind !== 'setup';
      // Remembered anew, so that not every request waits for a site that is down.
      if (isTemporary && this.#known) return this.#remember(this.#known.endpoints, MINUTE);
      this.#known = undefined;
      throw error;
    }
  }

  #remember(endpoints: Endpoints, duration: number): Endpoints {
    this.#known = { endpoints, until: this.#options.clock() + duration };
    return endpoints;
  }

  async #discover(): Promise<Endpoints> {
    const { me } = this.#options;
    const page = await this.#get(me, 'text/html, */*;q=0.1');
    if (page.status >= 300) throw new ProviderError(`The owner's page ${me} answered ${page.status}.`);
    const { metadataUrl, ...linked } = await this.#read(READ_PROVIDER_LINKS, page);
    const metadata = metadataUrl ? await this.#metadata(metadataUrl) : undefined;
    const endpoints: Endpoints = {
      ...metadata,
      authorizationEndpoint: metadata?.authorizationEndpoint ?? linked.authorizationEndpoint,
      tokenEndpoint: metadata?.tokenEndpoint ?? linked.tokenEndpoint,
      hasMetadata: metadata !== undefined,
    };
    if (hasEndpoint(endpoints)) return endpoints;
    throw new ProviderError(
      metadataUrl
        ? `${metadataUrl} does not answer with IndieAuth metadata.`
        : `${me} names no IndieAuth provider. It needs a link with rel="indieauth-metadata", or with "authorization_endpoint" and "token_endpoint".`,
    );
  }

  async #metadata(url: string): Promise<Partial<Endpoints> | undefined> {
    const response = await this.#get(url, 'application/json');
    if (response.status !== 200) return undefined;
    const metadata = await this.#read(READ_METADATA, response);
    return hasEndpoint(metadata) ? metadata : undefined;
  }

  async #read<Found>(task: Task<(page: FetchedPage) => Found>, response: HttpResponse): Promise<Found> {
    try {
      return await this.#options.workers.run(task, toFetchedPage(response));
    } catch (error) {
      // A busy machine can push a good page past the time limit, so known endpoints stay in use.
      const kind = hasCode(error, 'too_large', 'temporarily_unavailable') ? 'unread' : 'setup';
      throw new ProviderError(`Cannot read ${response.url}: ${messageOf(error)}`, kind);
    }
  }

  #get(url: string, accept: string): Promise<HttpResponse> {
    const { http, timeoutMs = 5 * SECOND } = this.#options;
    return askProvider(http, { url, headers: { accept }, timeoutMs });
  }
}

function hasEndpoint(found: Partial<Endpoints>): boolean {
  return Boolean(found.authorizationEndpoint ?? found.tokenEndpoint ?? found.introspectionEndpoint);
}
