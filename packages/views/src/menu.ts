import type { MenuEntry } from '#config';
import { headlineOf, type Note } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import type { Strings } from './strings/en.js';

export interface MenuItem {
  label: string;
  url: string;
  /** Absent for a link of the owner's. */
  place?: string;
  isHidden?: boolean;
}

const LISTS = ['archive', 'tags', 'photos', 'search'] as const;
/** Further pages wait to be chosen, or an import could bury the menu. */
const MAX_PAGES_UNASKED = 5;

/** The menu in the owner's order, with its hidden items. Places that the owner has not arranged yet come last. */
export function menuOf(entries: MenuEntry[], pages: Note[], urls: SiteUrls, strings: Strings): MenuItem[] {
  const places: MenuItem[] = [
    ...pages.map((page, i) => ({
      place: `page:${page.id}`,
      label: headlineOf(page, 30),
      url: urls.note(page),
      isHidden: i >= MAX_PAGES_UNASKED,
    })),
    ...LISTS.map((place) => ({ place, label: strings.menu[place], url: urls.to(`/${place}`) })),
  ];
  const arranged = entries.flatMap((entry): MenuItem | [] => {
    if ('url' in entry) return { ...entry, url: addressOf(entry.url, urls) };
    const item = places.find(({ place }) => place === entry.place);
    return item ? { ...item, isHidden: entry.isHidden } : [];
  });
  return [...arranged, ...places.filter(({ place }) => !arranged.some((item) => item.place === place))];
}

/** A path is one of this site's, whether or not it starts with the path that the site stands under. */
function addressOf(link: string, urls: SiteUrls): string {
  return link.startsWith('/') ? urls.to(urls.pathOf(urls.origin + link) ?? link) : link;
}
