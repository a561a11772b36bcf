import { newSecret, sign } from '#core/crypto';
import type { RecordStore } from '#core/records';

/** The site's signing key: the configured one, or else one that is made once and stored. */
export class SiteSecret {
  #key?: string;

  constructor(
    private readonly store: RecordStore<string>,
    configuredKey?: string,
  ) {
    this.#key = configuredKey;
  }

  async key(): Promise<string> {
    this.#key ??= (await this.store.get('secret')) ?? (await this.#create());
    return this.#key;
  }

  /** Signs a text. The purpose keeps a signature for one use from passing for another. */
  async sign(purpose: string, text: string): Promise<string> {
    return sign(await this.key(), `${purpose}:${text}`);
  }

  /** Makes and stores a key. Of several processes that start together, the first one's key stands. */
  async #create(): Promise<string> {
    const candidate = newSecret();
    return (await this.store.update('secret', (key) => key ?? candidate)) ?? candidate;
  }
}
