// Reads the ledgers of all channels, also of those that are switched off and whose code is not loaded.
import type { Storage } from '#core/storage';
import { COPY_LEDGER, OLD_COPY_LEDGER, type Copy } from '#syndication';
import { WEBMENTION_LEDGER } from '#webmention';

/** Whether the site has something out in the world. `earlierHome` is the address at which that says the site is. */
export async function lookOutThere({
  records,
}: Storage): Promise<{ hasSomething: boolean; earlierHome?: string }> {
  const all = async <T>(collection: string): Promise<T[]> =>
    (await records<T>(collection).list()).map(([, value]) => value);
  const copies = [...(await all<Copy>(OLD_COPY_LEDGER)), ...(await all<Copy>(COPY_LEDGER))]
    .filter(({ permalink }) => permalink)
    .sort((a, b) => (b.firstTriedAt ?? 0) - (a.firstTriedAt ?? 0));
  const hasFollowers = (await all('fediverse-followers')).length > 0;
  const hasSomething =
    hasFollowers ||
    copies.length > 0 ||
    (await all('published')).length > 0 ||
    (await all<{ sent?: { inboxes: string[] } }>('fediverse-posts')).some(
      ({ sent }) => sent?.inboxes.length,
    ) ||
    (await all<{ isDelivered?: true }>(WEBMENTION_LEDGER)).some(({ isDelivered }) => isDelivered);

  const account = hasFollowers
    ? await records<{ knownAs?: { actor: string } }>('fediverse').get('state')
    : undefined;
  const earlierHome =
    account?.knownAs?.actor.replace(/ap\/actor$/, '') ?? copies[0]?.permalink?.replace(/note\/[^/]+$/, '');
  return { hasSomething, earlierHome };
}
