import type { HttpResponse } from '#core/http-client';
import { decodePage } from '#outbound/decode-page';
import { attributeOf, pageElements } from '#outbound/page-elements';

/** Whether a page mentions a URL, by the rule for its media type. */
export async function linksTo(page: HttpResponse, target: string): Promise<boolean> {
  const type = page.headers.get('content-type') ?? '';
  if (/json/i.test(type)) return decodePage(page).replaceAll('\\/', '/').includes(JSON.stringify(target));
  if (/^text\/(plain|markdown)/i.test(type)) {
    // Not as the start of a longer URL.
    return decodePage(page)
      .split(target)
      .slice(1)
      .some((rest) => !/^([\w-]|[./]\w)/.test(rest));
  }
  const references = (await pageElements(page)).flatMap((element) =>
    ['href', 'src', element.tagName === 'data' ? 'value' : 'cite'].flatMap(
      (name) => attributeOf(element, name) ?? [],
    ),
  );
  const bare = (url?: string): string | undefined => url?.replace(/#.*/s, '');
  return references.some((reference) => bare(URL.parse(reference, page.url)?.href) === bare(target));
}
