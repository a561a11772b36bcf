import type { DefaultTreeAdapterTypes as Html } from 'parse5';
import type { HttpResponse } from '#core/http-client';
import { decodePage } from './decode-page.js';

// The parser's work grows with the square of the nesting.
const MAX_DEPTH = 512;

/** The HTML elements of a page in document order, up to where it nests too deep. None if it is not HTML. */
export async function pageElements(response: HttpResponse): Promise<Html.Element[]> {
  const type = response.headers.get('content-type') || 'text/html';
  if (!/^(text\/html|application\/xhtml\+xml)\b/i.test(type)) return [];

  const { parse, defaultTreeAdapter, html } = await import('parse5');
  const document = defaultTreeAdapter.createDocument();
  let depth = 0;
  const treeAdapter = {
    ...defaultTreeAdapter,
    createDocument: () => document,
    onItemPop: () => void depth--,
    onItemPush: () => {
      if (++depth > MAX_DEPTH) throw new RangeError('The page nests too deep.');
    },
  };
  try {
    parse(decodePage(response), { treeAdapter, scriptingEnabled: false });
  } catch (error) {
    if (depth <= MAX_DEPTH) throw error;
  }

  const elements: Html.Element[] = [];
  const pending = document.childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!('tagName' in node)) continue;
    if (node.namespaceURI === html.NS.HTML) elements.push(node);
    for (const child of node.childNodes.toReversed()) pending.push(child);
  }
  return elements;
}

export function attributeOf({ attrs }: Html.Element, name: string): string | undefined {
  return attrs.find((attribute) => attribute.name === name)?.value;
}
