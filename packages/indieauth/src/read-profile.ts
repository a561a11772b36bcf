import type { HttpClient } from '#core/http-client';
import { textOf, valuesOf } from '#core/notes/properties';
import type { Profile } from '#core/profile';
import { firstText, firstUrl, hasType, itemsOf, type Item } from '#outbound/microformats';
import { isSameIdentity } from './identity.js';

/** From the h-card that speaks of the page itself, or else the page's only one. */
export async function readProfile(http: HttpClient, me: string): Promise<Partial<Profile>> {
  const page = await http.request({ url: me, chosenBy: 'owner', headers: { accept: 'text/html' } });
  const items = page.status === 200 ? await itemsOf(page) : [];
  const cards = items
    .flatMap((item) => [item, ...valuesOf(item.properties, 'author')])
    .filter((item) => hasType(item, 'h-card'));
  const isOwn = ({ properties }: Item): boolean =>
    valuesOf(properties, 'url').some((url) =>
      [me, page.url].some((own) => isSameIdentity(textOf(url) ?? '', own)),
    );
  const card = cards.find(isOwn) ?? (cards.length === 1 ? cards[0] : undefined);
  return { name: firstText(card, 'name'), photo: firstUrl(card, 'photo'), bio: firstText(card, 'note') };
}
