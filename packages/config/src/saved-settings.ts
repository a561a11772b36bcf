import { notYetIn, withoutSame, type RecordStore } from '#core/records';
import type { Settings } from './settings.js';
import { checkChoices, type SiteChoices } from './site-choices.js';

/** In the collection `site`. */
export const CHOICES_KEY = 'settings';

/** The settings with the owner's choices, wherever the environment leaves one open. */
export function withChoices(configured: Settings, choices: SiteChoices = {}): Settings {
  const choose = (field: 'name' | 'description' | 'language' | 'timeZone'): string =>
    (!configured.fixedBy[field] && choices[field]) || configured[field];
  const profiles = configured.fixedBy.profiles ? [] : (choices.profiles ?? []);
  return {
    ...configured,
    name: choose('name'),
    description: choose('description'),
    language: choose('language'),
    timeZone: choose('timeZone'),
    links: [...configured.links, ...profiles.map((href) => ({ rel: 'me', href }))],
    menu: choices.menu,
    accent: choices.accent,
    css: choices.css,
    fediverseUsername: configured.fediverseUsername ?? (choices.fediverseUsername || undefined),
    fediverseAliases: configured.fediverseAliases ?? choices.fediverseAliases,
  };
}

/** Stores the owner's choices, and keeps the site's one `Settings` object in line with them. */
export class SavedSettings {
  readonly #configured: Settings;
  #loading?: Promise<void>;

  constructor(
    private readonly store: RecordStore<SiteChoices>,
    private readonly settings: Settings,
  ) {
    this.#configured = { ...settings };
  }

  /** Undefined until the owner has saved something. */
  get(): Promise<SiteChoices | undefined> {
    return this.store.get(CHOICES_KEY);
  }

  /** Changes the choices that are given, except those that the environment fixes. */
  async save(typed: SiteChoices): Promise<void> {
    const open = Object.entries(typed).filter(([field]) => !(field in this.#configured.fixedBy));
    const changes = checkChoices(Object.fromEntries(open));
    await this.#update((stored) => ({ ...stored, ...changes }));
  }

  /** Takes those of an export's choices that the owner has not made here, and resolves with them. */
  async fillIn(offered: SiteChoices): Promise<SiteChoices> {
    // A fediverse account is its key and its followers, which no export holds.
    const { fediverseUsername, fediverseAliases, ...portable } = offered;
    const filled = notYetIn<SiteChoices>((await this.get()) ?? {}, checkChoices(portable));
    await this.#update((stored) => ({ ...filled, ...stored }));
    return filled;
  }

  /** Removes the choices that `fillIn` took, unless they have been changed since. */
  takeBack(filled: SiteChoices): Promise<void> {
    return this.#update((stored) => withoutSame(stored, filled));
  }

  async #update(change: (stored: SiteChoices) => SiteChoices): Promise<void> {
    await this.store.update(CHOICES_KEY, (stored) => change(stored ?? {}));
    this.forget();
    await this.load();
  }

  /** Call it when the stored choices may have changed. */
  forget(): void {
    this.#loading = undefined;
  }

  /** Brings the settings up to date, unless they are. While the storage fails, they stay as they were. */
  load(): Promise<void> {
    if (this.#loading) return this.#loading;
    const loading = this.get().then(
      (choices) => {
        if (this.#loading === loading) Object.assign(this.settings, withChoices(this.#configured, choices));
      },
      () => this.forget(),
    );
    this.#loading = loading;
    return loading;
  }
}
