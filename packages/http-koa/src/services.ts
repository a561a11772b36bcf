import type { FolderSync } from '#adapters-fs/live/folder-sync';
import type { Password } from '#core/access/password';
import type { RateLimit } from '#core/access/rate-limit';
import type { SessionService } from '#core/access/session-service';
import type { SiteSecret } from '#core/access/site-secret';
import type { TokenService } from '#core/access/token-service';
import type { Announcer } from '#core/announcing/announcer';
import type { Syndicator } from '#core/announcing/syndicator';
import type { Clock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import type { Log } from '#core/log';
import type { BlobStore } from '#core/media/blob-store';
import type { MediaService } from '#core/media/media-service';
import type { MicropubActions } from '#core/micropub/micropub-actions';
import type { MicropubMedia } from '#core/micropub/micropub-media';
import type { MicropubQueries } from '#core/micropub/micropub-queries';
import type { Refusals } from '#core/micropub/refusals';
import type { NoteService } from '#core/notes/note-service';
import type { ProfileService } from '#core/profile';
import type { JobQueue } from '#core/queue/job-queue';
import type { SiteUrls } from '#core/site-urls';
import type { Storage } from '#core/storage';
import type { EndpointDiscovery } from '#indieauth/endpoint-discovery';
import type { AuthorizationServer } from '#indieauth/provider/authorization-server';
import type { SignInClient } from '#indieauth/sign-in-client';
import type { Mentions } from '#webmention/mentions';
import type { WebmentionReceiver } from '#webmention/receiver';
import type { ReplyContexts } from '#webmention/reply-contexts';
import type { WorkerPool } from '#workers/worker-pool';
import type { BrowserSessions } from './auth/browser-sessions.js';
import type { Cookies } from './auth/cookies.js';
import type { LoginLinks } from './auth/login-links.js';
import type { Passkeys } from './auth/passkeys.js';
import type { Background } from './background.js';
import type { SiteChanges } from './cache/site-changes.js';
import type { Assets } from './http/assets.js';
import type { BearerAuth } from './http/bearer-auth.js';
import type { Settings } from './settings/settings.js';
import type { Pages } from './views/pages.js';
import type { Views } from './views/replaceable.js';

/** What a host can supply in place of the built-in adapters. */
export interface Ports {
  storage: Storage;
  blobs: BlobStore;
  clock: Clock;
  http: HttpClient;
  log: Log;
  syndicators: Syndicator[];
  views: Views;
}

export interface ContentServices {
  notes: NoteService;
  changes: SiteChanges;
  /** Absent if the notes are not files. */
  folderSync: FolderSync | undefined;
  profile: ProfileService;
  micropubActions: MicropubActions;
  micropubQueries: MicropubQueries;
  micropubMedia: MicropubMedia;
  media: MediaService;
  refusals: Refusals;
  assets: Assets;
  pages: Pages;
}

export interface AccessServices {
  secret: SiteSecret;
  sessions: SessionService;
  tokens: TokenService;
  password: Password;
  passkeys: Passkeys;
  loginLinks: LoginLinks;
  discovery: EndpointDiscovery;
  signInClient: SignInClient;
  authorizationServer: AuthorizationServer;
  /** Counts failed sign-ins and bad tokens. */
  failures: RateLimit;
  /** Counts the sign-ins that cost something before they can fail. */
  attempts: RateLimit;
  cookies: Cookies;
  browser: BrowserSessions;
  bearer: BearerAuth;
}

export interface ConversationServices {
  queue: JobQueue;
  announcer: Announcer;
  mentions: Mentions;
  receiver: WebmentionReceiver;
  mentionLimit: RateLimit;
  replyContexts: ReplyContexts;
}

/** All the parts of one site. */
export interface Services extends Ports, ContentServices, AccessServices, ConversationServices {
  settings: Settings;
  urls: SiteUrls;
  background: Background;
  workers: WorkerPool;
  /** Ends everything that holds a handle, the storage last. */
  close: () => Promise<void>;
}

export type Factories<Parts> = { [Name in keyof Parts]: (services: Services) => Parts[Name] };
