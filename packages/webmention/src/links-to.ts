import { attributeOf, type ParsedPage } from '#outbound/parsing';

/** Whether a page mentions a URL, by the rule for its media type. */
export function linksTo(page: ParsedPage, target: string): boolean {
  const type = page.headers.get('content-type') ?? '';
  if (/json/i.test(type)) return page.text.replaceAll('\\/', '/').includes(JSON.stringify(target));
  if (/^text\/(plain|markdown)/i.test(type)) {
    // Not as the start of a longer URL.
    return page.text
      .split(target)
      .slice(1)
      .some((rest) => !/^([\w-]|[./]\w)/.test(rest));
  }
  const references = page.elements.flatMap((element) =>
    ['href', 'src', element.tagName === 'data' ? 'value' : 'cite'].flatMap(
      (name) => attributeOf(element, name) ?? [],
    ),
  );
  // A page that was written before the site had HTTPS links to it without.
  const bare = (url?: string): string | undefined => url?.replace(/^https?:|#.*/gs, '');
  return references.some((reference) => bare(URL.parse(reference, page.url)?.href) === bare(target));
}
