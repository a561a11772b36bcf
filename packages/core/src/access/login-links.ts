import { StarPunkError } from '#core/errors';
import type { SiteUrls } from '#core/site-urls';
import type { OneTimeSecrets } from './one-time-secrets.js';

export const LOGIN_LINK_MINUTES = 15;

/** Links that sign the owner in once. They are the way in for whoever runs the server. */
export class LoginLinks {
  constructor(
    private readonly secrets: OneTimeSecrets<true>,
    private readonly urls: SiteUrls,
  ) {}

  /** Makes a link, and resolves with its URL. */
  async create(): Promise<string> {
    return this.urls.to('/auth/link', { token: await this.secrets.issue(true) });
  }

  /** Rejects unless the token is good, and does not use it up. */
  async check(token: string): Promise<void> {
    if (!(await this.secrets.isValid(token))) throw linkUsedOrExpired();
  }

  async redeem(token: string): Promise<void> {
    if (!(await this.secrets.redeem(token))) throw linkUsedOrExpired();
  }
}

function linkUsedOrExpired(): StarPunkError {
  return new StarPunkError(
    'forbidden',
    'This link has been used or has expired. "starpunk login-link" makes a new one.',
  );
}
