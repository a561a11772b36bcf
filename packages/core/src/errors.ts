export type ErrorCode =
  | 'invalid_request'
  | 'unauthorized'
  | 'forbidden'
  | 'insufficient_scope'
  | 'not_found'
  | 'gone'
  | 'conflict'
  | 'too_large'
  | 'too_many_requests'
  | 'temporarily_unavailable';

/** A failure whose message may be shown to whoever asked. Detail for the log goes in `cause`. */
export class StarPunkError extends Error {
  override name = 'StarPunkError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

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
