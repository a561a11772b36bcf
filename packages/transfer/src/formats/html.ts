// Finding, replacing and writing the parts of a post's HTML.
import { escapeHtml } from '#core/rendering';
import { DomUtils, parseDocument } from 'htmlparser2';

export type HtmlElement = NonNullable<ReturnType<typeof DomUtils.findOne>>;
type HtmlNode = HtmlElement['children'][number];

/**
 * Replaces each element for which `replace` gives other HTML, and does not look inside those. All else stays as it was
 * written.
 */
export function replaceElements(html: string, replace: (element: HtmlElement) => string | undefined): string {
  let result = '';
  let next = 0;
  function visit(node: HtmlNode): void {
    if (!DomUtils.isTag(node)) return;
    const replacement = replace(node);
    if (replacement === undefined) return node.children.forEach(visit);
    result += html.slice(next, node.startIndex ?? next) + replacement;
    next = (node.endIndex ?? html.length) + 1;
  }
  parseDocument(html, { withStartIndices: true, withEndIndices: true }).children.forEach(visit);
  return result + html.slice(next);
}

export function classesOf(element: HtmlElement): string[] {
  return element.attribs.class?.split(/\s+/) ?? [];
}

/** The first element inside another with that tag, or with that class after a full stop. */
export function find(parent: HtmlElement, selector: string): HtmlElement | undefined {
  const matches = (element: HtmlElement): boolean =>
    selector.startsWith('.') ? classesOf(element).includes(selector.slice(1)) : element.name === selector;
  return DomUtils.findOne(matches, parent.children) ?? undefined;
}

export function innerHtml(element: HtmlElement | undefined): string {
  return element ? DomUtils.getInnerHTML(element, { encodeEntities: 'utf8' }).trim() : '';
}

export function innerText(element: HtmlElement | undefined): string {
  return element ? DomUtils.textContent(element).trim() : '';
}

/** A link to a video that shows its own address, alone on a line, becomes a player. */
export function link(url: string, text?: string): string {
  return `<a href="${escapeHtml(url)}">${escapeHtml(text || url)}</a>`;
}

export function picture(url: string, alt = ''): string {
  return `<img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}">`;
}

export function player(kind: 'audio' | 'video', url: string): string {
  return `<${kind} controls src="${escapeHtml(url)}"></${kind}>`;
}

/** Both arguments are HTML. */
export function figure(content: string, caption?: string): string {
  return `<figure>${content}${caption ? `<figcaption>${caption}</figcaption>` : ''}</figure>`;
}
