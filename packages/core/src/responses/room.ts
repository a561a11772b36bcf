// Which limit a new response counts against.
import { StarPunkError } from '#core/errors';
import { LIMITS } from '#core/limits';
import { isReaction, type ReceivedResponse } from './response.js';
import { siteOf } from './site-of.js';

type Sent = Pick<ReceivedResponse, 'host' | 'account' | 'post'>;

/** No host has this name. */
const REACTIONS = 'reactions of accounts';

/** Likes and reposts of proven accounts are limited for each note, since hundreds may wait from one server. */
export function isLimitedByNote(response: Sent): boolean {
  return response.account !== undefined && isReaction(response);
}

/** Whose share of the waiting responses this one uses up. Likes must leave room for the replies from their server. */
export function shareOf(response: Sent): string {
  return isLimitedByNote(response) ? REACTIONS : response.host;
}

/** Throws `too_many_requests` unless one more from this host may join these responses to a note. */
export function checkRoomAmong(others: ReceivedResponse[], host: string): void {
  const { shownMentions, shownMentionsPerSite } = LIMITS;
  const site = siteOf(host);
  const fromSite = others.filter((response) => siteOf(response.host) === site);
  if (fromSite.length >= shownMentionsPerSite) {
    throw limitReached(`${shownMentionsPerSite} mentions from ${site}`);
  }
  if (others.length >= shownMentions) throw limitReached(`${shownMentions} mentions`);
}

function limitReached(mentions: string): StarPunkError {
  return new StarPunkError('too_many_requests', `This post has reached its limit of ${mentions}.`);
}
