import type { Clock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import type { Log } from '#core/log';
import type { Crosspost, Syndicator } from '#core/publishing';
import type { Post } from '#core/responses';

/** What tells one attempt at a copy from all others. */
export type Attempt = Pick<Crosspost, 'url' | 'key' | 'firstTriedAt'>;

export interface FoundResponse {
  /** Stays the same from one look to the next. */
  id: string;
  /** The host on which its author is trusted or blocked. */
  host: string;
  post: Post;
}

export interface FoundResponses {
  responses: FoundResponse[];
  /** False if there were more than were read, so that a missing one need not be gone. */
  isWhole: boolean;
}

/** An account of the owner's on a service that StarPunk knows. It can do more than a host's own `Syndicator`. */
export interface Account extends Syndicator {
  /** The URL of the copy that an attempt made, if it made one. */
  findCopy(attempt: Attempt): Promise<string | undefined>;
  /** A copy that is gone already is no error. */
  remove(copy: string): Promise<void>;
  /** The public replies, likes and reposts of a copy. */
  responsesTo(copy: string): Promise<FoundResponses>;
  /** Signs in, and posts nothing. Resolves with the account's name, and the permissions that it lacks. */
  check(): Promise<{ user: string; lacks: string[] }>;
}

export interface AccountParts {
  http: HttpClient;
  clock: Clock;
  log: Log;
}

export function isAccount(syndicator?: Syndicator): syndicator is Account {
  return syndicator !== undefined && 'responsesTo' in syndicator && 'findCopy' in syndicator;
}
