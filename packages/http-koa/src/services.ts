import 'reflect-metadata';
import { RateLimit } from '#core/access/rate-limit';
import { TokenService } from '#core/access/token-service';
import type { Clock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import { LIMITS } from '#core/limits';
import type { Log } from '#core/log';
import { MicropubActions } from '#core/micropub/micropub-actions';
import { MicropubQueries } from '#core/micropub/micropub-queries';
import { NoteService } from '#core/notes/note-service';
import { SiteUrls } from '#core/site-urls';
import type { Storage } from '#core/storage';
import { EndpointDiscovery } from '#indieauth/endpoint-discovery';
import { RemoteTokenVerifier } from '#indieauth/remote-token-verifier';
import { OutboundClient } from '#outbound/outbound-client';
import { destination, pino } from 'pino';
import { container, instanceCachingFactory } from 'tsyringe';
import { Assets } from './http/assets.js';
import { BearerAuth } from './http/bearer-auth.js';
import { openStorage } from './open-storage.js';
import type { Settings } from './settings/settings.js';
import { Pages } from './views/pages.js';

/** What a host can supply in place of the built-in adapters. */
export interface Ports {
  storage: Storage;
  clock: Clock;
  http: HttpClient;
  log: Log;
}

export interface Services extends Ports {
  settings: Settings;
  urls: SiteUrls;
  notes: NoteService;
  discovery: EndpointDiscovery;
  tokens: TokenService;
  /** Counts failed sign-ins and bad tokens. */
  failures: RateLimit;
  bearer: BearerAuth;
  micropubActions: MicropubActions;
  micropubQueries: MicropubQueries;
  assets: Assets;
  pages: Pages;
  /** Ends everything that holds a handle, the storage last. */
  close: () => Promise<void>;
}

type Factories = { [Name in keyof Services]: (services: Services) => Services[Name] };

/** The composition root. Each service is made when it is first asked for, once for each site. */
export async function composeServices(settings: Settings, ports: Partial<Ports> = {}): Promise<Services> {
  const storage = ports.storage ?? (await openStorage(settings));
  const opened: { close(): void | Promise<void> }[] = [storage];
  const closeLater = <T extends (typeof opened)[number]>(service: T): T => (opened.push(service), service);

  return wire({
    settings: () => settings,
    storage: () => storage,
    clock: () => ports.clock ?? Date.now,
    http: () => ports.http ?? closeLater(new OutboundClient({ localTrial: settings.isLocalTrial })),
    log: () => ports.log ?? pino({ level: settings.logLevel }, destination(2)),
    urls: () => new SiteUrls(settings.siteUrl),
    notes: ({ clock, log }) =>
      new NoteService({ store: storage.notes, clock, log, timeZone: settings.timeZone }),
    discovery: ({ http, clock }) =>
      new EndpointDiscovery({ me: settings.me, http, clock, timeoutMs: settings.httpTimeoutMs }),
    tokens: (services) =>
      new TokenService(storage.records('tokens'), services.clock, outsideVerifier(services)),
    failures: ({ clock }) => new RateLimit(LIMITS.failuresPerMinute, 'failed sign-ins or bad tokens', clock),
    bearer: ({ tokens, failures }) => new BearerAuth(tokens, failures),
    micropubActions: ({ notes, urls }) => new MicropubActions(notes, urls),
    micropubQueries: ({ notes, urls }) => new MicropubQueries(notes, urls),
    assets: ({ urls }) => new Assets(urls),
    pages: (services) => new Pages(services),
    close: () => async () => {
      for (const service of opened.splice(0).reverse()) await service.close();
    },
  });
}

function outsideVerifier({ settings, discovery, http, clock }: Services): RemoteTokenVerifier | undefined {
  if (settings.provider === 'builtin') return undefined;
  const {
    me,
    introspectionToken,
    tokenCacheTtlMs: cacheTtlMs,
    httpTimeoutMs: timeoutMs,
    maxRetries,
  } = settings;
  return new RemoteTokenVerifier({
    me,
    discovery,
    http,
    clock,
    introspectionToken,
    cacheTtlMs,
    timeoutMs,
    maxRetries,
  });
}

function wire(factories: Factories): Services {
  const scope = container.createChildContainer();
  const services = {} as Services;
  for (const [name, make] of Object.entries(factories)) {
    scope.register(name, { useFactory: instanceCachingFactory(() => make(services)) });
    Object.defineProperty(services, name, { get: () => scope.resolve<unknown>(name) });
  }
  return services;
}
