import { StarPunkError } from '#core/errors';
import type { SiteUrls } from '#core/site-urls';
import type { OneTimeSecrets } from './one-time-secrets.js';

export const LOGIN_LINK_MINUTES = 15;

/** Addresses that sign the owner in once: the way in for whoever runs the server. */
export class LoginLinks {
  constructor(
    private readonly secrets: OneTimeSecrets<true>,
    private readonly urls: SiteUrls,
  ) {}

  /** Resolves with the URL. */
  async create(): Promise<string> {
    return this.urls.to('/auth/link', { token: await this.secrets.issue(true) });
  }

  /** Rejects unless the token is good, and does not use it up. */
  async check(token: string): Promise<void> {
    if (!(await this.secrets.isGood(token))) throw spent();
  }

  async redeem(token: string): Promise<void> {
    if (!(await this.secrets.redeem(token))) throw spent();
  }
}

function spent(): StarPunkError {
  return new StarPunkError(
    'forbidden',
    'This link has been used or has expired. "starpunk login-link" makes a new one.',
  );
}
