import { messageOf } from '#core/errors';
import type { Syndicator } from '#core/publishing';
import { isAccount } from '#syndication';
import { fault, ok, warning, type Finding } from './local-checks.js';

/** Signs in to each account that posts are copied to. Nothing is posted. */
export async function* checkAccounts(syndicators: Syndicator[]): AsyncGenerator<Finding, void, undefined> {
  for (const account of syndicators.filter(isAccount)) {
    const found = await account.check().catch(messageOf);
    if (typeof found === 'string') {
      const settings = `${account.uid.toUpperCase()}_`;
      yield fault(
        `Signing in to ${account.name} fails: ${found}`,
        `check the settings that start with ${settings}.`,
      );
    } else if (found.lacks.length > 0) {
      yield warning(
        `The token for ${account.name} lacks ${found.lacks.join(', ')}.`,
        'make a token that has it.',
      );
    } else {
      yield ok(`${account.name} knows you as ${found.user}.`);
    }
  }
}
