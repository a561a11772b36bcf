// MDX: Markdown with imports, components and expressions. None of it is run.
import { escapeHtml } from '#core/rendering';
import { textAt, type Fields } from '../generators/fields.js';
import { declaredLiterals } from '../generators/javascript.js';
import { isPicture, layOut } from './blocks.js';
import { outsideCode } from './code.js';
import { ownTag, pictureOf, serviceEmbed } from './common-tags.js';
import type { Conversion } from './conversion.js';
import { argumentsOf, treeOf, type Node } from './tags.js';

/** It runs to the next blank line, or over one that is followed by more of its body. */
const MODULE_CODE = /(?<=^|\n\n)(?:import|export) [^]*?(?=\n\n(?![\s})\]])|$)/g;
const IMPORT = /import (\w+) from ["']([^"'\n]+)["']/g;
const COMMENT = /\{\s{0,9}\/\*[^]*?(?:\*\/\s{0,9}\}|$)/g;
const EXPRESSION =
  /\$\$[^$]{1,5000}\$\$|\$[^$\n]{1,500}\$|(?<!\\)(=?)\{((?:[^{}]|\{[^{}]{0,2000}\}){1,2000})\}/g;
const COMPONENT =
  /<(\/?)([A-Z][\w.]{0,100})((?:\s(?:[^<>"']|"[^"]{0,2000}"|'[^']{0,2000}'){0,2000}?)?)(\/?)>/g;

export function convertMdx(text: string, data: Fields, conversion: Conversion): string {
  const values = new Map<string, unknown>();
  function readModule(code: string): string {
    for (const [name, value] of Object.entries(declaredLiterals(code))) values.set(name, value);
    for (const [, name = '', path = ''] of code.matchAll(IMPORT)) {
      if (isPicture(path)) values.set(name, path.replace(/^[@~]\/?/, '/src/'));
    }
    return '';
  }
  function fillIn(whole: string, equals?: string, source?: string): string {
    const expression = source?.trim();
    if (expression === undefined || expression.startsWith('#')) return whole;
    const literal = /^(["'`])([^"'`$]*)\1$|^\d+$/.exec(expression);
    const value = literal
      ? (literal[2] ?? expression)
      : (values.get(expression.replace(/\.src$/, '')) ?? textAt({ frontmatter: data }, expression));
    if (equals) return `="${typeof value === 'string' ? value.replaceAll('"', escapeHtml) : ''}"`;
    if (typeof value !== 'string') conversion.leftOver(`{${expression.slice(0, 60)}} was left out.`);
    return typeof value === 'string' ? value : '';
  }
  function render(node: Node): string {
    if (typeof node === 'string') return node;
    if (node.isEnd) return '';
    const call = { name: node.name, inner: node.children?.map(render).join(''), ...argumentsOf(node.args) };
    const builtIn = /^(Image|Picture)$/.test(node.name)
      ? pictureOf(call, conversion)
      : serviceEmbed(call, conversion);
    return builtIn ?? ownTag(call, `<${node.name}>`, conversion);
  }
  function convert(prose: string): string {
    const plain = prose.replace(MODULE_CODE, readModule).replace(COMMENT, '').replace(EXPRESSION, fillIn);
    return layOut(
      treeOf(tokensOf(plain.replace(/<\/?>/g, '')))
        .map(render)
        .join(''),
    );
  }
  return outsideCode(text, convert, { withIndented: false }).replace(/^\n+/, '');
}

function* tokensOf(text: string): Iterable<Node> {
  let next = 0;
  for (const { 0: source, 1: end, 2: name = '', 3: args = '', 4: slash, index } of text.matchAll(COMPONENT)) {
    yield text.slice(next, index);
    next = index + source.length;
    yield { name, args, source, isInCode: false, isEnd: end === '/', isEmpty: slash === '/' };
  }
  yield text.slice(next);
}
