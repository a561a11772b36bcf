import { OneTimeSecrets } from '#core/access/one-time-secrets';
import { MINUTE } from '#core/clock';
import { StarPunkError } from '#core/errors';
import type { Services } from '../services.js';

export const LOGIN_LINK_MINUTES = 15;

/** The way in for whoever can run commands on the server. */
export class LoginLinks {
  readonly #secrets: OneTimeSecrets<true>;

  constructor(private readonly services: Services) {
    const { storage, clock } = services;
    this.#secrets = new OneTimeSecrets(storage.records('login-links'), clock, LOGIN_LINK_MINUTES * MINUTE);
  }

  async create(): Promise<string> {
    return this.services.urls.to('/auth/link', { token: await this.#secrets.issue(true) });
  }

  async check(token: string): Promise<void> {
    if (!(await this.#secrets.isGood(token))) throw spent();
  }

  async redeem(token: string): Promise<void> {
    if (!(await this.#secrets.redeem(token))) throw spent();
  }
}

function spent(): StarPunkError {
  return new StarPunkError(
    'forbidden',
    'This link has been used or has expired. "starpunk login-link" makes a new one.',
  );
}
