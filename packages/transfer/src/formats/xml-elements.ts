import { escapeHtml } from '#core/rendering';
import { SaxesParser } from 'saxes';
import { textOfFile } from '../import/text-stream.js';

/** An element of a feed, with its attributes and children. */
export class XmlElement {
  readonly children: (XmlElement | string)[] = [];
  /** Why it cannot be trusted, if it is not well formed. */
  fault?: string;

  constructor(
    readonly name: string,
    readonly attributes: Record<string, string>,
  ) {}

  all(name: string): XmlElement[] {
    return this.children.filter(
      (child): child is XmlElement => typeof child !== 'string' && child.name === name,
    );
  }

  /** The text of the first child with one of these names that has any. */
  textOf(...names: string[]): string | undefined {
    return names
      .flatMap((name) => this.all(name))
      .map((child) => child.text.trim())
      .find(Boolean);
  }

  get text(): string {
    return this.children.map((child) => (typeof child === 'string' ? child : child.text)).join('');
  }

  get innerHtml(): string {
    const toHtml = (child: XmlElement | string): string => {
      if (typeof child === 'string') return escapeHtml(child);
      const attributes = Object.entries(child.attributes).map(
        ([name, value]) => ` ${name}="${escapeHtml(value)}"`,
      );
      return `<${child.name}${attributes.join('')}>${/^(br|hr|img)$/.test(child.name) ? '' : `${child.innerHtml}</${child.name}>`}`;
    };
    return this.children.map(toHtml).join('');
  }
}

const MAX_DEPTH = 200;

/** The `item` and `entry` elements of a file of any size, one at a time. */
export async function* xmlItems(path: string): AsyncGenerator<XmlElement> {
  const parser = new SaxesParser();
  const open: XmlElement[] = [];
  const done: XmlElement[] = [];
  let root: string | undefined;
  let fault: string | undefined;
  parser.on('opentag', ({ name, attributes }) => {
    root ??= name;
    if (open.length === 0 && !/^(atom:)?(item|entry)$/.test(name)) return;
    if (open.length > MAX_DEPTH) throw new Error(`The XML nests more than ${MAX_DEPTH} levels deep.`);
    const element = new XmlElement(name, attributes);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => {
    const element = open.pop();
    if (element && open.length === 0) done.push(element);
  });
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (text) => open.at(-1)?.children.push(text));
  }
  parser.on('error', ({ message }) => {
    const [item] = open;
    if (item) item.fault ??= message;
    else fault ??= message;
  });

  let isStart = true;
  for await (const text of textOfFile(path)) {
    // WordPress exports often hold control characters, and blank lines before their declaration.
    parser.write((isStart ? text.trimStart() : text).replace(/[^\t\n\r\x20-\uffff]/g, ''));
    isStart = false;
    if (root && !/^(rss|feed|rdf:RDF)$/.test(root)) {
      throw new Error(`This is <${root}>, not RSS, Atom or a WordPress export.`);
    }
    yield* done.splice(0);
  }
  parser.close();
  fault ??= open[0]?.fault;
  if (fault) throw new Error(`The XML is damaged or cut short at ${fault}`);
}
