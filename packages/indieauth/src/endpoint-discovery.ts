import { HOUR, MINUTE, SECOND, type Clock } from '#core/clock';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { findLinks } from '#outbound/find-links';
import { askProvider, fieldsOf, ProviderError, type Fields } from './ask-provider.js';

/** At least one of the three endpoints is there. */
export interface Endpoints {
  authorizationEndpoint?: string;
  tokenEndpoint?: string;
  introspectionEndpoint?: string;
  /** Exactly as the metadata spells it. */
  issuer?: string;
  hasMetadata: boolean;
}

export interface DiscoveryOptions {
  /** The owner's profile URL. */
  me: string;
  http: HttpClient;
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

  /** Rejects with the code `temporarily_unavailable` and a message that names the cause. */
  async endpoints(): Promise<Endpoints> {
    if (this.#known && this.#options.clock() < this.#known.until) return this.#known.endpoints;
    return (this.#pending ??= this.#refresh().finally(() => (this.#pending = undefined)));
  }

  async #refresh(): Promise<Endpoints> {
    try {
      return this.#remember(await this.#discover(), HOUR);
    } catch (error) {
      const willPass = error instanceof ProviderError && error.kind !== 'setup';
      // Remembered anew, so that not every request waits for a site that is down.
      if (willPass && this.#known) return this.#remember(this.#known.endpoints, MINUTE);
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
    // Anyone who can comment on the page can put an <a> there.
    const links = (await findLinks(page)).filter(
      ({ source, href, url }) => source !== 'a' && href && isHttp(url),
    );
    const linked = (rel: string): string | undefined => links.find((link) => link.rel === rel)?.url;

    const metadataUrl = linked('indieauth-metadata');
    const metadata = metadataUrl ? await this.#metadata(metadataUrl) : undefined;
    const endpoints: Endpoints = {
      ...metadata,
      authorizationEndpoint: metadata?.authorizationEndpoint ?? linked('authorization_endpoint'),
      tokenEndpoint: metadata?.tokenEndpoint ?? linked('token_endpoint'),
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
    const fields: Fields = (response.status === 200 && fieldsOf(response)) || {};
    const metadata = {
      authorizationEndpoint: endpointUrl(fields.authorization_endpoint, response.url),
      tokenEndpoint: endpointUrl(fields.token_endpoint, response.url),
      introspectionEndpoint: endpointUrl(fields.introspection_endpoint, response.url),
      issuer: typeof fields.issuer === 'string' ? fields.issuer : undefined,
    };
    return hasEndpoint(metadata) ? metadata : undefined;
  }

  #get(url: string, accept: string): Promise<HttpResponse> {
    const { http, timeoutMs = 5 * SECOND } = this.#options;
    return askProvider(http, { url, headers: { accept }, timeoutMs });
  }
}

function hasEndpoint(found: Partial<Endpoints>): boolean {
  return Boolean(found.authorizationEndpoint ?? found.tokenEndpoint ?? found.introspectionEndpoint);
}

function endpointUrl(value: unknown, base: string): string | undefined {
  const url = typeof value === 'string' && value ? URL.parse(value, base)?.href : undefined;
  return url && isHttp(url) ? url : undefined;
}

function isHttp(url: string): boolean {
  return /^https?:/.test(url);
}
