import { invalid, quote } from '#core/errors';
import { httpUrl } from '#core/properties';
import type { RecordStore } from '#core/records';

export interface Profile {
  name: string;
  photo?: string;
  bio?: string;
}

/** Who the owner is to readers and apps. */
export class ProfileService {
  constructor(
    private readonly store: RecordStore<Partial<Profile>>,
    private readonly configuredName?: string,
  ) {}

  async get(): Promise<Profile> {
    const { name, photo, bio } = (await this.store.get('profile')) ?? {};
    return {
      name: name || this.configuredName || 'Site owner',
      photo: photo || undefined,
      bio: bio || undefined,
    };
  }

  async set({ name, photo, bio }: Required<Profile>): Promise<void> {
    if (photo && !httpUrl(photo)) throw invalid(`The photo must be a web address, not ${quote(photo)}.`);
    await this.store.put('profile', { name: name.trim(), photo: httpUrl(photo) ?? '', bio: bio.trim() });
  }

  /** Fills in the fields that the owner has neither set nor cleared themselves. */
  async fillIn({ name, photo, bio }: Partial<Profile>): Promise<void> {
    const found = { name: this.configuredName ? undefined : name, photo: httpUrl(photo), bio };
    await this.store.update('profile', (own) => ({ ...found, ...own }));
  }
}
