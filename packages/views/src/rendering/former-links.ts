// Notes keep the addresses that they were written with. Readers get those that the site has now.
import { pageSlugIn } from '#core/notes';
import { elementsIn, type ParsedContent } from '#core/rendering';
import { SiteUrls } from '#core/site-urls';

/** Whatever else is at a former address may have been put there since. */
const OWN_PATH = /^\/($|(notes?|media|tag|archive)\/|(tags|archive|photos|search|feed\.\w+)$)/;

/** A site that has moved, in a form that can be sent to a worker. */
export interface Move {
  home: string;
  formerHomes: string[];
}

/** The link at the site's present address, if it leads to a part of the site at a former one. */
export function currentLink(url: string, urls: SiteUrls): string {
  if (!urls.past.formerHomes.some((home) => url.startsWith(home))) return url;
  const path = urls.pathOf(url) ?? '';
  return OWN_PATH.test(path) || pageSlugIn(path) ? urls.current(url) : url;
}

/** Changes the content's links, pictures and players likewise. */
export function updateLinks({ root }: ParsedContent, { home, formerHomes }: Move): void {
  const urls = new SiteUrls(home);
  urls.past.formerHomes = formerHomes;
  for (const element of elementsIn(root)) {
    for (const name of ['href', 'src', 'poster', 'cite']) {
      const written = element.attributes[name];
      if (!written) continue;
      const url = currentLink(written, urls);
      element.attributes[name] = url;
      // A bare address is its own text.
      element.children = element.children.map((child) => (child === written ? url : child));
    }
  }
}
