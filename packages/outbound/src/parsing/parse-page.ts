import { defaultTreeAdapter, html, parse, type DefaultTreeAdapterTypes as Html } from 'parse5';
import { decodePage } from '../decode-page.js';
import type { FetchedPage } from '../fetched-page.js';

export interface ParsedPage {
  url: string;
  headers: Headers;
  text: string;
  /** The HTML elements in document order, up to where they nest too deep. None if the page is not HTML. */
  elements: Html.Element[];
  nestsTooDeep: boolean;
}

// The parser's work grows with the square of the nesting.
const MAX_DEPTH = 512;

/** Decodes and parses a page for all that read it. This can take seconds, so a server calls it in a worker. */
export function parsePage({ url, body, headers: entries }: FetchedPage): ParsedPage {
  const headers = new Headers(entries);
  const text = decodePage({ headers, body });
  const isHtml = /^(text\/html|application\/xhtml\+xml)\b/i.test(headers.get('content-type') || 'text/html');
  if (!isHtml) return { url, headers, text, elements: [], nestsTooDeep: false };

  const document = defaultTreeAdapter.createDocument();
  let depth = 0;
  const treeAdapter = {
    ...defaultTreeAdapter,
    createDocument: () => document,
    onItemPop: () => {
      depth--;
    },
    onItemPush: () => {
      depth++;
      if (depth > MAX_DEPTH) throw new RangeError('The page nests too deep.');
    },
  };
  try {
    parse(text, { treeAdapter, scriptingEnabled: false });
  } catch (error) {
    if (depth <= MAX_DEPTH) throw error;
  }
  return { url, headers, text, elements: elementsOf(document), nestsTooDeep: depth > MAX_DEPTH };
}

export function attributeOf({ attrs }: Html.Element, name: string): string | undefined {
  return attrs.find((attribute) => attribute.name === name)?.value;
}

function elementsOf(document: Html.Document): Html.Element[] {
  const elements: Html.Element[] = [];
  const pending = document.childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!('tagName' in node)) continue;
    if (node.namespaceURI === html.NS.HTML) elements.push(node);
    for (const child of node.childNodes.toReversed()) pending.push(child);
  }
  return elements;
}
