import type { Addresses } from '../addresses.js';
import type { AccountSettings } from '../presenter.js';
import type { Account } from './account.js';

export interface Warning {
  text: string;
  remedy: string;
  /** It is about a new handle or address, which the owner may want to keep. */
  isRenaming?: true;
}

/** What the owner should know about the account's settings. */
export async function warningsOf(
  account: Account,
  addresses: Addresses,
  settings: AccountSettings,
): Promise<Warning[]> {
  const { knownAs } = await account.state();
  const warnings: Warning[] = [];
  if (knownAs && knownAs.actor !== addresses.actor) {
    warnings.push({
      text: `SITE_URL has changed. Your fediverse followers follow ${knownAs.actor}, and will not see posts from the new address.`,
      remedy: 'go back to the old SITE_URL, or ask them to follow you anew.',
      isRenaming: true,
    });
  } else if (knownAs && knownAs.handle !== account.handle) {
    warnings.push({
      text: `Your fediverse handle has changed from ${knownAs.handle} to ${account.handle}. Some servers cannot follow such a change.`,
      remedy: 'go back to the old FEDIVERSE_USERNAME or user name, or keep the new one in the admin.',
      isRenaming: true,
    });
  }
  if (settings.mastodon) {
    warnings.push({
      text: 'The site is a fediverse account and also copies posts to Mastodon. Whoever follows both sees those posts twice.',
      remedy: 'move your Mastodon followers here, and remove MASTODON_URL and MASTODON_TOKEN.',
    });
  }
  return warnings;
}
