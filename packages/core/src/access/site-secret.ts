import type { RecordStore } from '../records/record-store.js';
import { newSecret, sign } from './secrets.js';

/** The site's signing key: the configured one, or else one that is made once and stored. */
export class SiteSecret {
  constructor(
    private readonly store: RecordStore<string>,
    private key?: string,
  ) {}

  /** The purpose keeps a signature for one use from passing for another. */
  async sign(purpose: string, text: string): Promise<string> {
    this.key ??=
      (await this.store.get('secret')) ?? (await this.store.update('secret', (key = newSecret()) => key));
    return sign(this.key!, `${purpose}:${text}`);
  }
}
