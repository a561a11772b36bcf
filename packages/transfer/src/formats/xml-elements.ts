import { invalid } from '#core/errors';
import { httpUrl } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import { SaxesParser } from 'saxes';
import { textOfFile } from '../import/text-stream.js';

/** An element of a feed, with its attributes and children. */
export class XmlElement {
  readonly children: (XmlElement | string)[] = [];
  /** Why it cannot be trusted, if it is not well formed. */
  fault?: string;
  /** What `xml:base` says that its relative links start from. */
  base?: string;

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

  checkWellFormed(): void {
    if (this.fault) throw invalid(`The XML is damaged at ${this.fault}`);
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
const ITEM = /^(atom:)?(item|entry)$/;
/** The usual prefix of each namespace that some exports give another one, such as `ns0`. */
const PREFIXES = new Map([
  ['http://www.w3.org/2005/Atom', 'atom:'],
  ['http://www.w3.org/2007/app', 'app:'],
  ['http://purl.org/atom/app#', 'app:'],
  ['http://purl.org/syndication/thread/1.0', 'thr:'],
  ['http://schemas.google.com/g/2005', 'gd:'],
]);

/** Gives elements the names that they usually have. In an Atom feed, Atom's own have no prefix. */
class UsualNames {
  root?: string;
  readonly #prefixes = new Map<string, string>();

  of(name: string, attributes: Record<string, string>): string {
    for (const [attribute, value] of Object.entries(attributes)) {
      const usual = attribute.startsWith('xmlns:') && PREFIXES.get(value);
      if (usual) this.#prefixes.set(`${attribute.slice('xmlns:'.length)}:`, usual);
    }
    const usual = name.replace(/^[^:]+:/, (prefix) => this.#prefixes.get(prefix) ?? prefix);
    this.root ??= usual.replace(/^atom:/, '');
    return this.root === 'feed' ? usual.replace(/^atom:/, '') : usual;
  }
}

/** The `item` and `entry` elements of a file of any size, one at a time, and any `others` that stand beside them. */
export async function* xmlItems(path: string, others?: RegExp): AsyncGenerator<XmlElement> {
  const parser = new SaxesParser();
  const names = new UsualNames();
  const open: XmlElement[] = [];
  const done: XmlElement[] = [];
  let base: string | undefined;
  let fault: string | undefined;
  parser.on('opentag', ({ name: written, attributes }) => {
    const name = names.of(written, attributes);
    if (open.length === 0 && !ITEM.test(name) && !others?.test(name)) {
      base = attributes['xml:base'] ?? base;
      return;
    }
    if (open.length > MAX_DEPTH) throw new Error(`The XML nests more than ${MAX_DEPTH} levels deep.`);
    const element = new XmlElement(name, attributes);
    const inherited = open.at(-1)?.base ?? base;
    element.base = httpUrl(attributes['xml:base'], httpUrl(inherited)) ?? httpUrl(inherited);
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
    if (names.root && !/^(rss|feed|rdf:RDF)$/.test(names.root)) {
      throw new Error(`This is <${names.root}>, not RSS, Atom or a WordPress export.`);
    }
    yield* done.splice(0);
  }
  parser.close();
  fault ??= open[0]?.fault;
  if (fault) throw new Error(`The XML is damaged or cut short at ${fault}`);
}

/** For a first pass over a file. It ends quietly where the file is damaged, as the second pass reports that. */
export async function* readableXmlItems(path: string, others?: RegExp): AsyncGenerator<XmlElement> {
  try {
    yield* xmlItems(path, others);
  } catch {
    return;
  }
}
