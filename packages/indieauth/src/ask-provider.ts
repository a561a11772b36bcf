import { hasCode, StarPunkError } from '#core/errors';
import type { HttpClient, HttpRequest, HttpResponse } from '#core/http-client';
import { decodePage } from '#outbound';

export type ProviderFields = Record<string, unknown>;

/** The owner's site or provider is failing or set up wrongly, so there is no telling who is asking. */
export class ProviderError extends StarPunkError {
  constructor(
    message: string,
    /**
     * `outage`: the network or a 5xx. `busy`: a 429. `unread`: a worker gave up on the page.
     * `setup`: it will stay so until someone mends it.
     */
    readonly kind: 'outage' | 'busy' | 'unread' | 'setup' = 'setup',
  ) {
    super('temporarily_unavailable', message);
  }
}

/**
 * Sends a request to the provider. It rejects with a `ProviderError`, so that a forbidden address is never mistaken
 * for a forbidden token.
 */
export async function askProvider(
  http: HttpClient,
  request: Omit<HttpRequest, 'chosenBy'>,
): Promise<HttpResponse> {
  const problem = `Cannot ask ${request.url}:`;
  const response = await http.request({ ...request, chosenBy: 'owner' }).catch((error: unknown) => {
    if (!(error instanceof StarPunkError)) throw error;
    const kind = hasCode(error, 'temporarily_unavailable') ? 'outage' : 'setup';
    throw new ProviderError(`${problem} ${error.message}`, kind);
  });
  const { status } = response;
  if (status < 500 && status !== 429) return response;
  throw new ProviderError(`${problem} it answered ${status}.`, status === 429 ? 'busy' : 'outage');
}

/** An answer in JSON or form encoding, whatever its Content-Type claims. */
export function fieldsOf(response: HttpResponse): ProviderFields | undefined {
  return parseFields(decodePage(response));
}

export function parseFields(answer: string): ProviderFields | undefined {
  const text = answer.trim();
  if (/^\w+=\S*$/.test(text)) return Object.fromEntries(new URLSearchParams(text));
  try {
    return text.startsWith('{') ? (JSON.parse(text) as ProviderFields) : undefined;
  } catch {
    return undefined;
  }
}
