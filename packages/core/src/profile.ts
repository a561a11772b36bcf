import { invalid, quote } from '#core/errors';
import { httpUrl } from '#core/properties';
import { notYetIn, withoutSame, type RecordStore } from '#core/records';

export interface Profile {
  name: string;
  photo?: string;
  /** Markdown. */
  bio?: string;
}

/** Stands for the name until there is one. It is never stored. */
export const PLACEHOLDER_NAME = 'Site owner';

const MAX_NAME_LENGTH = 200;
const MAX_BIO_LENGTH = 5000;

/** Who the owner is to readers and apps. */
export class ProfileService {
  /** `configuredName` comes from the environment, and wins over a saved one. */
  constructor(
    private readonly store: RecordStore<Partial<Profile>>,
    private readonly configuredName?: string,
  ) {}

  async get(): Promise<Profile> {
    const { name, photo, bio } = (await this.store.get('profile')) ?? {};
    return {
      name: this.configuredName || name || PLACEHOLDER_NAME,
      photo: photo || undefined,
      bio: bio || undefined,
    };
  }

  /** Changes the fields that are given. An empty one is cleared. */
  async set({ name, photo, bio }: Partial<Profile>): Promise<void> {
    if (photo && !httpUrl(photo)) throw invalid(`The photo must be a web address, not ${quote(photo)}.`);
    checkLength('Your name', name, MAX_NAME_LENGTH);
    checkLength('The bio', bio, MAX_BIO_LENGTH);
    await this.store.update('profile', (own) => ({
      name: this.#nameToStore(name?.trim()) ?? own?.name,
      photo: photo === undefined ? own?.photo : (httpUrl(photo) ?? ''),
      bio: bio?.trim() ?? own?.bio,
    }));
  }

  /** Fills in the fields that the owner has neither set nor cleared themselves, and resolves with those. */
  async fillIn({ name, photo, bio }: Partial<Profile>): Promise<Partial<Profile>> {
    let filled: Partial<Profile> = {};
    await this.store.update('profile', (own = {}) => {
      const chosen = { ...own, name: own.name === PLACEHOLDER_NAME ? undefined : own.name };
      filled = notYetIn(chosen, { name: this.#nameToStore(name), photo: httpUrl(photo), bio });
      return { ...own, ...filled };
    });
    return filled;
  }

  /** Empties the fields that `fillIn` filled, unless they have been changed since. */
  async takeBack(filled: Partial<Profile>): Promise<void> {
    await this.store.update('profile', (own) => own && withoutSame(own, filled));
  }

  #nameToStore(name?: string): string | undefined {
    return this.configuredName || name === PLACEHOLDER_NAME ? undefined : name;
  }
}

function checkLength(what: string, text: string | undefined, limit: number): void {
  if (text && text.length > limit) throw invalid(`${what} is longer than the limit of ${limit} characters.`);
}
