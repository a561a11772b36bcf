const STATUS = {
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  insufficient_scope: 403,
  not_found: 404,
  conflict: 409,
  gone: 410,
  too_large: 413,
  too_many_requests: 429,
  temporarily_unavailable: 503,
};

export type ErrorCode = keyof typeof STATUS;

/** A failure whose message may be shown to whoever asked. Detail for the log goes in `cause`. */
export class StarPunkError extends Error {
  override name = 'StarPunkError';
  /** The HTTP status that goes with the code. */
  readonly status: number;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.status = STATUS[code];
  }
}

/** An error with the code `invalid_request`. */
export function invalid(message: string): StarPunkError {
  return new StarPunkError('invalid_request', message);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Somebody's input, cut to a length that fits a message. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 120 ? `${text.slice(0, 120).toWellFormed()}…` : text;
}
