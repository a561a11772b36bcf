// Hugo's shortcodes.
import { invalid } from '#core/errors';
import { textAt, type Fields } from '../generators/fields.js';
import { codeBlock, layOut } from './blocks.js';
import { codeFinder, outsideCode } from './code.js';
import { details, ownTag, pictureOf, serviceEmbed, type Call } from './common-tags.js';
import type { Conversion } from './conversion.js';
import { argumentAt, argumentsOf, treeOf, type Node, type Tag } from './tags.js';

interface ShortcodeOptions {
  /** The parameters that `param` looks up. */
  page: Fields;
  site: Fields;
  /** The text of the site's own template for a shortcode. */
  templateOf?: (name: string) => string;
  /** True if it is not known that Hugo built the text. Its code then stays as it is. */
  isUncertain?: boolean;
}

const SHORTCODE = /\{\{([<%])((?:(?!\{\{[<%])[^]){1,20000}?)([>%])\}\}/g;
const GO_COMMENT = /\{\{-? ?\/\*[^]*?(?:\*\/ ?-?\}\}|$)/g;

export function convertShortcodes(text: string, conversion: Conversion, options: ShortcodeOptions): string {
  if (!/\{\{[<%/ -]/.test(text)) return text;
  const render = (nodes: Node[]): string =>
    nodes
      .map((node) =>
        typeof node === 'string'
          ? node
          : renderTag(node, node.children && render(node.children), conversion, options),
      )
      .join('');
  const converted = layOut(render(treeOf(tokensOf(text, options))));
  return converted.includes('/*')
    ? outsideCode(converted, (prose) => prose.replace(GO_COMMENT, ''))
    : converted;
}

function* tokensOf(text: string, { isUncertain }: ShortcodeOptions): Iterable<Node> {
  const isInCodeAt = codeFinder(text);
  let next = 0;
  for (const { 0: source, 1: open, 2: inside = '', 3: close, index } of text.matchAll(SHORTCODE)) {
    yield text.slice(next, index);
    next = index + source.length;
    const isInCode = isInCodeAt(index);
    const body = inside.trim();
    const [, slash, name, args = ''] = /^(\/?)\s*([\w][\w./-]*)([^]*)$/.exec(body.replace(/\/$/, '')) ?? [];
    // So a post shows a shortcode, and does not call it.
    if (body.startsWith('/*') && body.endsWith('*/')) yield `{{${open}${body.slice(2, -2)}${close}}}`;
    else if (!name || (isInCode && isUncertain)) yield source;
    else yield { name, args, source, isInCode, isEnd: slash === '/', isEmpty: body.endsWith('/') };
  }
  yield text.slice(next);
}

function renderTag(
  tag: Tag,
  inner: string | undefined,
  conversion: Conversion,
  options: ShortcodeOptions,
): string {
  const { name } = tag;
  if (tag.isEnd) return '';
  if (name === 'comment' && inner === undefined && !tag.isEmpty && !tag.args.trim()) {
    throw invalid('A comment is never closed.');
  }
  const call = { name, inner, ...argumentsOf(tag.args) };
  const converted = builtIn(call, conversion, options);
  if (converted !== undefined) return converted;
  if (tag.isInCode && inner === undefined) return tag.source;
  // An inline shortcode holds a template, and no text.
  const text = name.endsWith('.inline') ? undefined : inner;
  return ownTag(
    { ...call, inner: text, template: options.templateOf?.(name) },
    `{{< ${name} >}}`,
    conversion,
  );
}

function builtIn(call: Call, conversion: Conversion, { page, site }: ShortcodeOptions): string | undefined {
  const { inner = '' } = call;
  const first = argumentAt(call, 0) ?? '';
  switch (call.name) {
    case 'comment':
      return '';
    case 'highlight':
      return /hl_inline=true/.test(argumentAt(call, 1) ?? '')
        ? `\`${inner}\``
        : codeBlock(inner, argumentAt(call, 'lang', 0), conversion);
    case 'figure':
      return pictureOf(call, conversion);
    case 'details':
      return details(argumentAt(call, 'summary', 'title', 0) ?? 'Details', layOut(inner));
    case 'ref':
    case 'relref':
      return conversion.linkTo(argumentAt(call, 'path', 0) ?? '') ?? first;
    case 'param':
      return textAt(page, first) ?? textAt(site, first);
    default:
      return serviceEmbed(call, conversion);
  }
}
