import { parseFragment, type DefaultTreeAdapterTypes as Parse5 } from 'parse5';

/** An element of sanitised content. */
export interface Element {
  tag: string;
  attributes: Record<string, string>;
  children: Node[];
  /** Safe HTML that is written in place of the children. */
  html?: string;
  /** On a link that a page shows as a player. */
  video?: Video;
}

/** A video on a site whose player can be framed. */
export interface Video {
  /** Such as "YouTube", or the host of a PeerTube site. */
  service: string;
  pageUrl: string;
  playerUrl: string;
}

/** A string is text. */
export type Node = Element | string;

/** Parses as a browser would. The sanitiser closes tags by simpler rules, and a stray `</div>` would break a page. */
export function parseTree(html: string): Element {
  return { tag: 'div', attributes: {}, children: childrenOf(parseFragment(html)) };
}

function childrenOf(parent: Parse5.ParentNode): Node[] {
  const children: Node[] = [];
  for (const node of parent.childNodes) {
    if ('value' in node) children.push(node.value);
    if (!('tagName' in node)) continue;
    const attributes: Record<string, string> = {};
    for (const { name, value } of node.attrs) attributes[name] = value;
    children.push({ tag: node.tagName, attributes, children: childrenOf(node) });
  }
  return children;
}

/** All elements below one, in the order of the text. */
export function elementsIn(parent: Element, found: Element[] = []): Element[] {
  for (const child of parent.children) {
    if (typeof child === 'string') continue;
    found.push(child);
    elementsIn(child, found);
  }
  return found;
}

export function textIn(node: Node): string {
  return typeof node === 'string' ? node : node.children.map(textIn).join('');
}

export function hasClass({ attributes }: Element, name: string): boolean {
  return attributes.class?.split(' ').includes(name) ?? false;
}

export function isBlank(node: Node): boolean {
  return typeof node === 'string' && node.trim() === '';
}

/** 0 for an element that is no heading. */
export function headingLevel({ tag }: Element): number {
  return /^h[1-6]$/.test(tag) ? Number(tag[1]) : 0;
}
