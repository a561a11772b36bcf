import { SECOND } from '#core/clock';
import { invalid, StarPunkError } from '#core/errors';
import type { HttpResponse } from '#core/http-client';

/** A temporary failure of another site. The queue retries the job, and waits as long as Retry-After asks. */
export class TryAgain extends StarPunkError {
  constructor(
    message: string,
    /** The header's value: seconds, or a date. */
    private readonly retryAfter: string | null = null,
  ) {
    super('temporarily_unavailable', message);
  }

  delayFrom(now: number): number {
    const text = this.retryAfter?.trim() ?? '';
    return (/^\d+$/.test(text) ? Number(text) * SECOND : Date.parse(text) - now) || 0;
  }
}

/** Throws `TryAgain` for an answer that may be better later. */
export function checkAvailable(response: HttpResponse): HttpResponse {
  const { status, headers } = response;
  if (status >= 500 || status === 429 || status === 408) {
    throw new TryAgain(describe(response), headers.get('retry-after'));
  }
  return response;
}

/** Throws `TryAgain` as `checkAvailable` does, and a final error for any other answer that is not a success. */
export function checkSuccess(response: HttpResponse): HttpResponse {
  if (checkAvailable(response).status >= 300) throw invalid(describe(response));
  return response;
}

function describe({ url, status, headers, body }: HttpResponse): string {
  const said = /html/.test(headers.get('content-type') ?? '')
    ? ''
    : new TextDecoder().decode(body.subarray(0, 200));
  return `${new URL(url).host} answered ${status}. ${said}`.trim();
}
