import type { PublishSettings } from '#config';
import { SECOND } from '#core/clock';
import { invalid } from '#core/errors';
import { NoteService, TagService } from '#core/notes';
import { Dispatcher } from '#core/publishing';
import { JobQueue, TryAgain } from '#core/queue';
import { SiteUrls } from '#core/site-urls';
import type { StaticPublisher, StaticSiteSource } from '#static-site';
import { Assets } from '#views';
import { SiteChanges } from '../cache/site-changes.js';
import { mountsOf } from '../mounts.js';
import { BackgroundTasks } from './background-tasks.js';
import type { Container } from './container.js';
import { BLOBS, CLOCK, COMPOSE_AGAIN, HTTP, SETTINGS, STORAGE } from './tokens.js';

/** What a static site is made from. The container has to be composed with `isStatic`. */
export function staticSourceOf(container: Container): StaticSiteSource {
  const parts = container.pick({
    notes: NoteService,
    tags: TagService,
    blobs: BLOBS,
    assets: Assets,
    urls: SiteUrls,
  });
  return { ...parts, fetch: mountsOf(container).fetch };
}

export async function openPublisher(
  container: Container,
  { target, url }: PublishSettings,
): Promise<StaticPublisher> {
  const { StaticPublisher } = await import('#static-site');
  const { settings, storage, composeAgain, http, clock } = container.pick({
    settings: SETTINGS,
    storage: STORAGE,
    composeAgain: COMPOSE_AGAIN,
    http: HTTP,
    clock: CLOCK,
  });
  return new StaticPublisher({
    target,
    records: (collection) => storage.records(collection),
    notes: storage.notes,
    dataPath: settings.dataPath,
    http,
    clock,
    async withSite(view, use) {
      const copy = await composeAgain(
        {
          siteUrl: url,
          serverUrl: settings.siteUrl,
          isStatic: true,
          publish: undefined,
          metricsToken: undefined,
        },
        view,
      );
      await use(staticSourceOf(copy.container)).finally(copy.close);
    },
  });
}

/** Has the queue update the static copy after each change that readers can see. */
export function keepCopyInStep(container: Container): void {
  const { settings, queue, dispatcher, changes, tasks, clock } = container.pick({
    settings: SETTINGS,
    queue: JobQueue,
    dispatcher: Dispatcher,
    changes: SiteChanges,
    tasks: BackgroundTasks,
    clock: CLOCK,
  });
  const { publish } = settings;
  if (!publish) return;
  const title = `Publish the site to ${publish.url}`;
  let hasChanged = false;

  const enqueue = queue.define<null>('publish-copy', {
    key: () => '',
    isOutgoing: true,
    async run(): Promise<void> {
      const publisher = await openPublisher(container, publish);
      const turn = await publisher.nextTurn();
      if (turn > clock()) return enqueue(title, null, turn);
      const { refusals, lacksRoom } = await publisher.publish({ signal: tasks.signal });
      const reasons = [...refusals].map(([path, reason]) => `${path}: ${reason}`);
      if (reasons.length === 0) return;
      const message = `The rest is published, but not ${reasons.join(' ')}`;
      throw lacksRoom ? new TryAgain(message) : invalid(message);
    },
  });
  function plan(): Promise<void> {
    hasChanged = false;
    return enqueue(title, null);
  }

  dispatcher.addMirror(plan);
  // The copy also shows responses, and what was changed quietly.
  changes.onChange((change) => {
    hasChanged ||= change !== undefined && !change.isHidden;
  });
  tasks.every(SECOND, 'Planning the static copy', async () => {
    if (hasChanged) await plan();
  });
}
