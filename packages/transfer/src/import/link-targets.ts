import { escapeHtml, type Format } from '#core/rendering';
import MarkdownIt from 'markdown-it';

/** The address in a link, or in a picture or another file that the text shows. */
export interface Target {
  address: string;
  isShown: boolean;
}

/** Gives the new address, or nothing to leave it. */
type Replace = (target: Target) => string | undefined;

const TAG = /<(?<name>a|img|video|audio|source)\s(?:[^<>"']|"[^"]*"|'[^']*'){1,2000}>/gi;
const ATTRIBUTE =
  /(?<lead>\s(?:src|href|poster)\s*=\s*)(?:"(?<double>[^"]*)"|'(?<single>[^']*)'|(?<bare>[^\s"'>]+))/gi;
const CODE_SPAN = /(?<!`)(`{1,3})(?!`)(?:[^\n]|\n(?!\s*\n)){1,1000}?(?<!`)\1(?!`)/;
const LINK_LEAD = /(?<lead>\]\(\s{0,20}|^ {0,3}\[(?!\^)[^\]\n]{1,200}\]:[ \t]{0,20})/;
/** Jekyll lets a file's name have spaces in it. */
const ADDRESS =
  /<(?<bracketed>[^<>\n]{1,2000})>|(?<plain>(?:[^\s()<>]|\([^\s()]{0,100}\)| (?=[^\n"'()]{1,200}?\.\w{2,4}[) ])){1,2000})/;
const IN_MARKDOWN = new RegExp(
  `${CODE_SPAN.source}|(?<tag>${TAG.source})|${LINK_LEAD.source}(?:${ADDRESS.source})`,
  'gim',
);
const PICTURE = /\.(jpe?g|png|gif|webp|avif|svg)([?#]|$)/i;

/** Only tells where the blocks of code are. */
const blockParser = new MarkdownIt({ html: true }).disable('inline');

/** A text with the addresses in it replaced. Code stays as it is. */
export function replaceTargets(content: string, format: Format | undefined, replace: Replace): string {
  if (format === 'html') return content.replace(TAG, (tag) => replaceInTag(tag, replace));
  if (!/\]\(|\]:|</.test(content)) return content;
  const lines = content.split(/(?<=\n)/);
  const code = blockParser.parse(content, {}).filter(({ type }) => type === 'fence' || type === 'code_block');
  let result = '';
  let next = 0;
  for (const [start, end] of code.flatMap(({ map }) => (map ? [map] : []))) {
    result +=
      replaceInMarkdown(lines.slice(next, start).join(''), replace) + lines.slice(start, end).join('');
    next = end;
  }
  return result + replaceInMarkdown(lines.slice(next).join(''), replace);
}

function replaceInMarkdown(text: string, replace: Replace): string {
  let result = '';
  let next = 0;
  for (const { 0: whole, index, groups = {} } of text.matchAll(IN_MARKDOWN)) {
    const { tag, lead = '', bracketed, plain } = groups;
    const address = bracketed ?? plain;
    result += text.slice(next, index);
    next = index + whole.length;
    if (tag) result += replaceInTag(tag, replace);
    else if (!address) result += whole;
    else {
      const isShown = lead.startsWith(']') ? endsPicture(text, index) : PICTURE.test(address);
      const replacement = replace({ address: blockParser.utils.unescapeAll(address), isShown });
      result += replacement ? lead + replacement.replaceAll('(', '%28').replaceAll(')', '%29') : whole;
    }
  }
  return result + text.slice(next);
}

/** Whether the bracket at `end` closes a label that starts with `![`. */
function endsPicture(text: string, end: number): boolean {
  let depth = 0;
  for (let at = end; at >= Math.max(0, end - 2000); at--) {
    if (text[at] === ']') depth++;
    if (text[at] === '[') depth--;
    if (depth === 0) return text[at - 1] === '!';
  }
  return false;
}

function replaceInTag(tag: string, replace: Replace): string {
  const isShown = !/^<a\s/i.test(tag);
  return tag.replace(ATTRIBUTE, (whole, lead: string, double?: string, single?: string, bare?: string) => {
    const replacement = replace({
      address: blockParser.utils.unescapeAll(double ?? single ?? bare ?? '').trim(),
      isShown,
    });
    return replacement ? `${lead}"${escapeHtml(replacement)}"` : whole;
  });
}
