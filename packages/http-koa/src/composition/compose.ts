import 'reflect-metadata';
import { withHistory } from '#core/history/history-in-records';
import { SiteUrls } from '#core/site-urls';
import { OutboundClient } from '#outbound/outbound-client';
import { WorkerPool } from '#workers/worker-pool';
import { destination, pino } from 'pino';
import { container, instanceCachingFactory } from 'tsyringe';
import { Background } from '../background.js';
import type { Factories, Ports, Services } from '../services.js';
import type { Settings } from '../settings/settings.js';
import { accessFactories } from './access.js';
import { contentFactories } from './content.js';
import { configuredSyndicators, conversationFactories } from './conversation.js';
import { openBlobs, openStorage } from './open-storage.js';

/** The composition root. Each service is made when it is first asked for, once for each site. */
export async function composeServices(settings: Settings, ports: Partial<Ports> = {}): Promise<Services> {
  const blobs = ports.blobs ?? (await openBlobs(settings));
  const storage = withHistory(ports.storage ?? (await openStorage(settings)), ports.clock ?? Date.now);
  const outbound = new OutboundClient({ localTrial: settings.isLocalTrial });
  let closing: Promise<void> | undefined;

  async function close({ background, workers }: Services): Promise<void> {
    // Together, so that work that waits for another site or a worker ends now.
    await Promise.all([background.close(), outbound.close(), workers.close()]);
    await storage.close();
  }

  return wire({
    settings: () => settings,
    storage: () => storage,
    blobs: () => blobs,
    views: () => ports.views ?? {},
    clock: () => ports.clock ?? Date.now,
    http: () => ports.http ?? outbound,
    log: () => ports.log ?? pino({ level: settings.logLevel }, destination(2)),
    syndicators: (services) => ports.syndicators ?? configuredSyndicators(services),
    urls: () => new SiteUrls(settings.siteUrl),
    background: ({ log }) => new Background(log),
    workers: () => new WorkerPool(),
    close: (services) => () => (closing ??= close(services)),
    ...contentFactories,
    ...accessFactories,
    ...conversationFactories,
  });
}

function wire(factories: Factories<Services>): Services {
  const scope = container.createChildContainer();
  const services = {} as Services;
  for (const [name, make] of Object.entries(factories)) {
    scope.register(name, { useFactory: instanceCachingFactory(() => make(services)) });
    Object.defineProperty(services, name, { get: () => scope.resolve<unknown>(name) });
  }
  return services;
}
