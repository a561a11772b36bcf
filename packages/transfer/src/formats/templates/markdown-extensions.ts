// What kramdown, Goldmark and the plug-ins of others add to Markdown, and would show as it is written.
import { embed, layOut, quotation } from './blocks.js';
import { outsideCode } from './code.js';

const KRAMDOWN_COMMENT = /\{::comment\}[^]*?(?:\{:\/(?:comment)?\}|$)/g;
/** The list before it is only a stand-in. */
const CONTENTS = /^ {0,3}(?:[-*+]|\d\.) .{0,200}\n {0,9}\{: ?toc ?\}|^\[\[?_?toc_?\]\]?$/gim;
const ATTRIBUTE = String.raw`(?:[.#][a-z_][\w:.-]{0,100}|[\w-]{1,50} ?= ?(?:"[^"\n]{0,300}"|'[^'\n]{0,300}'|[\w%.-]{1,50}))`;
const ATTRIBUTES = String.raw`\{ {0,3}${ATTRIBUTE}(?:[ ,]{1,3}${ATTRIBUTE}){0,20} {0,3}\}`;
const KRAMDOWN_ATTRIBUTES = String.raw`\{:(?: {0,3}(?:[.#:/]|[\w-]{1,50}[=:])[^{}\n]{0,500}| ?\w{1,20} ?)\}`;
const HEADING_ATTRIBUTES = new RegExp(
  String.raw`^(#{1,6} .{1,500}?) ?(${ATTRIBUTES}|${KRAMDOWN_ATTRIBUTES}) {0,9}$`,
  'gim',
);
const LINE_OF_ATTRIBUTES = new RegExp(
  String.raw`^[ >]{0,9}(?:${ATTRIBUTES}|${KRAMDOWN_ATTRIBUTES}) {0,9}$`,
  'gim',
);
const INLINE_ATTRIBUTES = new RegExp(
  String.raw`(?<=\]\([^()\n]{1,500}\))${ATTRIBUTES}|(?<!\\)${KRAMDOWN_ATTRIBUTES}`,
  'gi',
);
const ABBREVIATION = /^\*\[[^\]\n]{1,100}\]:.*$/gm;
const MARKDOWN_IN_HTML = /^(<\w+\s[^<>\n]{0,300}\bmarkdown=["']?(?:1|block)["']?[^<>\n]{0,300}>)[ \t]*\n?/gm;
const REPOSITORY_CARD = /^::github\{repo="([\w./-]{1,200})"\}$/gm;
const CONTAINER =
  /^:::+ ?(\w{1,30})(?:\[(.{0,200})\]| (.{0,200})|\{.{0,200}\})?\n((?:(?!\n:::)[^]){0,20000})\n:::+[ \t]*$/gm;
/** Markdown takes one of the backslashes, and MathJax the other. */
const ESCAPED_MATHS = /\\\\([([])((?:(?!\\\\[([])[^]){1,2000}?)\\\\[)\]]/g;
const BARE_MATHS = /(?<!\\)\\([([])((?:(?!(?<!\\)\\[([])[^]){1,2000}?)(?<!\\)\\[)\]]/g;
/** It passes over formulas, in which `](` is no link. */
const SPACED_ADDRESS = /\$\$[^$]{1,5000}\$\$|\]\([^\s()<>"'$\\][^\n()<>"'$\\]{0,300}[^\s()<>"'$\\]\)/g;
const TABLE = /(?<=^|\n\n)(?:\|.{1,2000}\| {0,9}(?:\n|$)){2,1000}(?=\n|$)/g;
const DOUBLE_DOLLARS = /\$\$((?:[^$]|\$(?!\$)){1,5000})\$\$/g;

/** `hasMaths` says that the post asks for formulas, so that `\(` starts one and is no bracket. */
export function convertExtensions(text: string, { hasMaths }: { hasMaths: boolean }): string {
  if (!/\{|^:::|^\*\[|\\[([]|markdown=|toc_?\]/im.test(text)) return text;
  return outsideCode(text, (prose) => {
    const plain = prose
      .replace(KRAMDOWN_COMMENT, '')
      .replace(REPOSITORY_CARD, (_, name: string) => embed(`https://github.com/${name}`, { isHtml: false }))
      .replace(CONTENTS, '')
      .replace(HEADING_ATTRIBUTES, (_, heading: string, attributes: string) => {
        const id = /#([\w:-]+)/.exec(attributes)?.[1];
        return id ? `${heading.trimEnd()}<span id="${id}"></span>` : heading;
      })
      .replace(LINE_OF_ATTRIBUTES, '')
      .replace(INLINE_ATTRIBUTES, '')
      .replace(ABBREVIATION, '')
      .replace(MARKDOWN_IN_HTML, '$1\n\n')
      .replace(
        CONTAINER,
        (_, kind: string, label: string | undefined, title: string | undefined, inner: string) =>
          quotation(inner, { isHtml: false }, kind, label ?? title),
      )
      .replace(ESCAPED_MATHS, (_, bracket: string, tex: string) =>
        formula(bracket, tex.replace(/\\([\\_*])/g, '$1')),
      );
    return layOut(
      hasMaths
        ? plain.replace(BARE_MATHS, (_, bracket: string, tex: string) => formula(bracket, tex))
        : plain,
    );
  });
}

/**
 * What only Jekyll's converters read so: `$$` within a line is an inline formula, a heading needs no space after its
 * signs, a table needs no header, and an address may have spaces in it.
 */
export function convertKramdown(text: string): string {
  return outsideCode(text, (prose) =>
    prose
      .replace(/^(#{2,6})(?=[^#\s])/gm, '$1 ')
      .replace(TABLE, withHeader)
      .replace(SPACED_ADDRESS, (link) => (link.startsWith(']') ? link.replaceAll(' ', '%20') : link))
      .replace(DOUBLE_DOLLARS, (whole, tex: string, index: number, all: string) => {
        const before = all.slice(Math.max(0, index - 20), index);
        const after = all.slice(index + whole.length, index + whole.length + 20);
        const isAlone = /(^|\n)[ \t>]*$/.test(before) && /^[ \t]*(\n|$)/.test(after);
        // Single dollar signs do not work beside letters or digits.
        const touchesWord = /\w$/.test(before) || /^\w/.test(after);
        return isAlone || touchesWord || tex.includes('\n\n') ? whole : formula('(', tex);
      }),
  );
}

function withHeader(table: string): string {
  const rows = table.trimEnd().split('\n');
  if (rows.some((row) => /^[|:\s=+-]+$/.test(row))) return table;
  const columns = (rows[0] ?? '').trimEnd().split(/(?<!\\)\|/).length - 2;
  return `${'| '.repeat(columns)}|\n${'|-'.repeat(columns)}|\n${table}`;
}

function formula(bracket: string, tex: string): string {
  return bracket === '(' ? `$${tex.trim()}$` : `$$${tex}$$`;
}
