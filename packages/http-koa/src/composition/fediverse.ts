import type { Fediverse } from '#activitypub';
import { SavedSettings, type Settings } from '#config';
import { MediaService } from '#core/media';
import { NoteService } from '#core/notes';
import { Identity } from '#core/publishing';
import { JobQueue } from '#core/queue';
import { Avatars, ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { SiteInfoLoader, TimelinePresenter } from '#views';
import { SiteChanges } from '../cache/site-changes.js';
import type { Container } from './container.js';
import { CLOCK, HTTP, LOG, SETTINGS, STORAGE } from './tokens.js';

/** Gives the fediverse account while it is switched on. Its code is loaded the first time that it is. */
export class FediverseSwitch {
  #opening?: Promise<Fediverse>;
  /** Whether it has been found off since `syncAccount` last started it. It has then missed what happened meanwhile. */
  #needsStart = true;
  #mayHaveChanged = true;

  constructor(
    private readonly settings: Settings,
    private readonly saved: SavedSettings,
    private readonly changes: SiteChanges,
    private readonly open: () => Promise<Fediverse>,
  ) {
    changes.onChange((change) => {
      this.#mayHaveChanged ||= !change;
    });
  }

  /** Undefined while it is off, by the settings as they were last loaded. */
  async get(): Promise<Fediverse | undefined> {
    if (!this.settings.fediverseUsername || this.settings.isStatic) {
      this.#needsStart = true;
      return undefined;
    }
    this.#opening ??= this.open().catch((error: unknown) => {
      this.#opening = undefined;
      throw error;
    });
    return this.#opening;
  }

  /** The same where no middleware has loaded the settings, which another node may have changed. */
  async current(): Promise<Fediverse | undefined> {
    if (!this.changes.isCurrent) await this.changes.check();
    await this.saved.load();
    return this.get();
  }

  /** Reacts to changes of the profile and the settings. Call it every second. */
  async syncAccount(): Promise<void> {
    if (!this.#mayHaveChanged) return;
    this.#mayHaveChanged = false;
    await this.saved.load();
    const fediverse = await this.get();
    await fediverse?.changes.check();
    if (!fediverse || !this.#needsStart) return;
    this.#needsStart = false;
    await fediverse.start();
  }
}

export function provideFediverse(container: Container): void {
  container.provide(TimelinePresenter, [SiteInfoLoader]);
  container.provideWith(
    FediverseSwitch,
    { settings: SETTINGS, saved: SavedSettings, changes: SiteChanges },
    ({ settings, saved, changes }) => new FediverseSwitch(settings, saved, changes, () => open(container)),
  );
}

async function open(container: Container): Promise<Fediverse> {
  const { openFediverse } = await import('#activitypub');
  const { storage, ...parts } = container.pick({
    settings: SETTINGS,
    urls: SiteUrls,
    identity: Identity,
    storage: STORAGE,
    notes: NoteService,
    media: MediaService,
    responses: ResponseService,
    avatars: Avatars,
    presenter: TimelinePresenter,
    queue: JobQueue,
    http: HTTP,
    clock: CLOCK,
    log: LOG,
  });
  return openFediverse({ ...parts, records: (collection) => storage.records(collection) });
}
