// The IndieWeb's authorship algorithm, in the two steps between which the author's page is fetched.
import { httpUrl, textOf, valuesOf } from '#core/properties';
import { isSamePage, tidy, unlessTooLong, type Post } from '#core/responses';
import {
  findLinks,
  firstText,
  firstUrl,
  hasType,
  itemsOf,
  type Item,
  type ParsedPage,
} from '#outbound/parsing';

type Author = Post['author'];

export interface Authorship {
  /** As far as the post's own page says. */
  author: Author;
  /** The page whose h-card has the last word, if there is one. */
  authorPage?: string;
}

/** `isPermalink` says that the page is that of the entry alone. `fallbackName` is for a page that names nobody. */
export function authorshipOf(
  page: ParsedPage,
  items: Item[],
  entry: Item | undefined,
  isPermalink: boolean,
  fallbackName: string,
): Authorship {
  const feed = items.find((item) => entry && hasType(item, 'h-feed') && item.children?.includes(entry));
  const [named] = [entry, feed].flatMap((item) => valuesOf(item?.properties, 'author'));
  if (hasType(named, 'h-card')) return { author: authorFrom(named, undefined, fallbackName) };
  const namedPage = httpUrl(textOf(named));
  if (!namedPage && textOf(named)?.trim()) {
    return { author: authorFrom(undefined, undefined, textOf(named) ?? '') };
  }

  const authorPage = unlessTooLong(namedPage ?? (isPermalink ? linksOf(page, 'author')[0] : undefined));
  const cards = items.filter((item) => hasType(item, 'h-card'));
  if (!authorPage) return { author: authorFrom(siteOwnerAmong(cards, items, page), undefined, fallbackName) };
  const card = cards.find((one) => hasUrl(one, 'url', authorPage));
  const name = namedPage ? new URL(namedPage).host : fallbackName;
  return { author: authorFrom(card, authorPage, name), authorPage };
}

/** The h-card that an author's page is about. `url` is the address that the post gave for that page. */
export function authorOnPage(page: ParsedPage, url: string): Author | undefined {
  const cards = itemsOf(page)
    .flatMap((item) => [item, ...valuesOf(item.properties, 'author')])
    .filter((item) => hasType(item, 'h-card'));
  const isOfPage = (card: Item, property: string): boolean =>
    [url, page.url].some((own) => hasUrl(card, property, own));
  const profiles = linksOf(page, 'me');
  const card =
    cards.find((one) => isOfPage(one, 'url') && isOfPage(one, 'uid')) ??
    cards.find((one) => profiles.some((profile) => hasUrl(one, 'url', profile))) ??
    cards.find((one) => isOfPage(one, 'url'));
  // The address stays the one that the post gave: it is who they are trusted as, also when their page is down.
  return card && { ...authorFrom(card, url, new URL(url).host), url };
}

/** Beyond the algorithm: the page's only h-card, unless a post holds it or it leads to a page that is not the site's own. */
function siteOwnerAmong(cards: Item[], items: Item[], page: ParsedPage): Item | undefined {
  const descendantsOf = ({ children = [] }: Item): Item[] =>
    children.flatMap((child) => [child, ...descendantsOf(child)]);
  const withinPosts = new Set(items.filter((item) => !hasType(item, 'h-feed')).flatMap(descendantsOf));
  const [card, other] = cards.filter((one) => !withinPosts.has(one));
  const url = firstUrl(card, 'url') ?? page.url;
  // The owner's address is the home page or another one above this page, or the page calls it "me".
  const isAbove = `${page.url}/`.startsWith(url.replace(/\/?$/, '/'));
  const isOwners = isAbove || linksOf(page, 'me').some((profile) => isSamePage(profile, url));
  return isOwners && !other ? card : undefined;
}

function authorFrom(card: Item | undefined, url: string | undefined, fallbackName: string): Author {
  return {
    name: tidy(firstText(card, 'name'), 80) ?? tidy(fallbackName, 80) ?? '',
    url: url ?? unlessTooLong(firstUrl(card, 'url')),
    photo: unlessTooLong(firstUrl(card, 'photo')),
  };
}

function hasUrl(card: Item, property: string, url: string): boolean {
  return valuesOf(card.properties, property).some((value) => isSamePage(httpUrl(textOf(value)), url));
}

function linksOf(page: ParsedPage, wanted: string): string[] {
  return findLinks(page).flatMap(({ rel, url }) => (rel === wanted && httpUrl(url)) || []);
}
