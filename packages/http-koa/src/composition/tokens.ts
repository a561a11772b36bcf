import type { Settings } from '#config';
import type { OneTimeSecrets, RateLimit, SessionStore, TokenStore } from '#core/access';
import type { Clock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import type { Log } from '#core/log';
import type { BlobStore } from '#core/media';
import type { NoteStore } from '#core/notes';
import type { Channel, Syndicator } from '#core/publishing';
import type { FolderSync, Storage } from '#core/storage';
import type { Views } from '#views';
import { token, type Container } from './container.js';

// Names for the parts that have no class of their own, or share one. Any other part's token is its class.

export const SETTINGS = token<Settings>('settings');

// The ports. A host can supply each of them.
export const STORAGE = token<Storage>('storage');
export const BLOBS = token<BlobStore>('blobs');
export const SESSION_STORE = token<SessionStore>('session store');
export const TOKEN_STORE = token<TokenStore>('token store');
export const HTTP = token<HttpClient>('HTTP client');
export const SYNDICATORS = token<Syndicator[]>('syndicators');
export const VIEWS = token<Views>('views');
export const CLOCK = token<Clock>('clock');
export const LOG = token<Log>('log');

/** Composes the site once more with other settings, notes and time, on the same stores. Closing that one leaves them open. */
export const COMPOSE_AGAIN =
  token<
    (
      changes: Partial<Settings>,
      view: { notes: NoteStore; clock: Clock },
    ) => Promise<{ container: Container; close: () => Promise<void> }>
  >('compose again');

/** Undefined if the notes are not files. */
export const FOLDER_SYNC = token<FolderSync | undefined>('folder sync');
export const LOGIN_SECRETS = token<OneTimeSecrets<true>>('login secrets');
/** The channels that the settings switch on for good. The fediverse comes and goes. */
export const CHANNELS = token<Channel[]>('channels');

/** Counts failed sign-ins and bad tokens. */
export const AUTH_FAILURE_LIMITER = token<RateLimit>('auth failure limiter');
/** Counts the sign-ins that cost something before they can fail. */
export const SIGN_IN_LIMITER = token<RateLimit>('sign-in limiter');
export const WEBMENTION_LIMITER = token<RateLimit>('Webmention limiter');
