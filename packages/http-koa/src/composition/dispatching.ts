// What a running site does to keep the world in line with its posts.
import { SECOND } from '#core/clock';
import { everyNote, isPublic, NoteService } from '#core/notes';
import { Dispatcher, Identity } from '#core/publishing';
import { JobQueue } from '#core/queue';
import { ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { Copies } from '#syndication';
import { ReplyContexts, WebmentionSender } from '#webmention';
import { SiteChanges } from '../cache/site-changes.js';
import { BackgroundTasks } from './background-tasks.js';
import { recipe, type Container } from './container.js';
import { lookOutThere } from './out-there.js';
import { CLOCK, LOG, SETTINGS, STORAGE, SYNDICATORS } from './tokens.js';

/** A look at all notes is followed by a rest of this many times its length, however busy other nodes are. */
const REST_FACTOR = 20;

/** Records the site's address, which may hold its outgoing work. */
async function arrive(container: Container): Promise<void> {
  const { identity, storage, settings, urls } = container.pick({
    identity: Identity,
    storage: STORAGE,
    settings: SETTINGS,
    urls: SiteUrls,
  });
  await identity.load();
  try {
    await identity.arriveAt({ home: urls.home, copyUrl: settings.publish?.url }, () => lookOutThere(storage));
  } finally {
    urls.past = identity.pastAt(urls.home);
  }
}

/** For a command that sends. It records nothing, since it may only have been run without the site's settings. */
export async function checkMaySend(container: Container): Promise<void> {
  const { identity, storage, urls } = container.pick({
    identity: Identity,
    storage: STORAGE,
    urls: SiteUrls,
  });
  const { hasSomething, earlierHome = urls.home } = await lookOutThere(storage);
  const sendsFrom = identity.record?.sendsFrom ?? earlierHome;
  if (!hasSomething || sendsFrom === urls.home) return;
  throw new Error(
    `Nothing was sent, because this site sends from ${sendsFrom} and SITE_URL is ${urls.home}. If it has moved, start the server and run "starpunk resume".`,
  );
}

/** Holds the queue until the site knows that it may send from its address. */
export async function holdIfMoved(container: Container): Promise<void> {
  const { queue, identity, log } = container.pick({ queue: JobQueue, identity: Identity, log: LOG });
  let hasArrived = false;
  async function tryToArrive(): Promise<void> {
    await arrive(container);
    hasArrived = true;
    const former = await identity.heldFrom();
    if (!former) return;
    log.warn(
      {},
      `Nothing is being sent, because this site was last served at ${former}. If it has moved for good, run "starpunk resume".`,
    );
  }
  queue.isHeld = async () => {
    if (!hasArrived) await tryToArrive();
    return (await identity.heldFrom()) !== undefined;
  };
  // A full disk keeps no site from starting.
  await tryToArrive().catch((err: unknown) => log.warn({ err }, "The site's address could not be recorded"));
}

/** Enters into the ledgers what an earlier release sent, and removes its copies of the site's own posts. */
const adoptEarlierData = recipe(
  {
    storage: STORAGE,
    syndicators: SYNDICATORS,
    copies: Copies,
    sender: WebmentionSender,
    replyContexts: ReplyContexts,
    responses: ResponseService,
    clock: CLOCK,
  },
  ({ storage, syndicators, copies, sender, replyContexts, responses, clock }) =>
    async (signal: AbortSignal): Promise<void> => {
      // Each time, since a service may not have been set up before.
      await copies.adoptAll(syndicators.map(({ uid }) => uid));
      const site = storage.records<true>('site');
      if (await site.get('has-ledgers')) return;
      await replyContexts.forgetOwn();
      await responses.forgetOwnWords();
      for await (const note of everyNote(storage.notes)) {
        signal.throwIfAborted();
        if (!note.wish && !note.origin && isPublic(note, clock())) await sender.channel.adopt(note);
      }
      await site.put('has-ledgers', true);
    },
);

/** Has the dispatcher look after each write, and at all notes at the start and when anything else may have changed. */
export function keepChannelsInStep(container: Container): void {
  const { dispatcher, notes, changes, tasks } = container.pick({
    dispatcher: Dispatcher,
    notes: NoteService,
    changes: SiteChanges,
    tasks: BackgroundTasks,
  });
  let needsLook = true;
  let restsUntil = 0;
  let adopt: ((signal: AbortSignal) => Promise<void>) | undefined = container.make(adoptEarlierData);
  function lookLater(error: unknown): never {
    needsLook = true;
    throw error;
  }

  notes.onChange((change) => dispatcher.onNoteChange(change).catch(lookLater));
  changes.onChange((change) => {
    needsLook ||= !change;
  });
  tasks.every(SECOND, 'Comparing the posts with what is out there', async (signal) => {
    if (!(await changes.check()) || !needsLook || performance.now() < restsUntil) return;
    await adopt?.(signal);
    adopt = undefined;
    const startedAt = performance.now();
    needsLook = false;
    await dispatcher.lookAtAll(signal).catch(lookLater);
    restsUntil = performance.now() + REST_FACTOR * (performance.now() - startedAt);
  });
}
