// A post's text as WordPress showed it.
import { httpUrl } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import { replaceTargets } from '../../import/link-targets.js';
import type { Remark } from '../../import/report.js';
import { link, picture } from '../html.js';
import { listAt, textAt } from '../json-paths.js';
import type { Library } from './library.js';
import { withParagraphs } from './paragraphs.js';
import { withCodeBlocks, withoutShortcodes, type PostContext } from './shortcodes.js';

/** The comment that opens or closes a block. With a slash at its end, it is a whole block. */
const BLOCK_COMMENT = /<!--\s+(\/?)wp:([\w/-]+)\s+(\{(?:(?!-->|<!--)[^])*\}\s+)?(\/?)-->/g;
const CODE = /<(pre|code|script|style|textarea)\b[^]*?(?:<\/\1>|$)/gi;
/** WordPress embeds what an address leads to if it has a line or a paragraph to itself. */
const LONE_ADDRESS =
  /(?<=^[ \t]{0,20}|<p>|wp-block-embed__wrapper">)https?:\/\/[^\s<>"]+(?=[ \t]*(?:$|<\/p>|<\/div>))/gm;
const MAX_BLOCKS_USED = 200;

export function asShown(content: string, context: PostContext): string {
  const hasBlocks = content.includes('<!-- wp:');
  const withoutBlocks = withCodeBlocks(content).replace(
    BLOCK_COMMENT,
    (_, closing: string, name: string, json: string | undefined, whole: string) =>
      closing ? '\n' : `\n${blockHtml(name, parseJson(json), whole !== '', context)}`,
  );
  const expanded = outsideCode(withoutBlocks, (text) =>
    withoutShortcodes(text, context)
      .replace(LONE_ADDRESS, (address) => link(address.replace(/&(amp|#0?38);/g, '&')))
      .replace(/<!--(nextpage|noteaser)-->/g, '\n\n')
      .replace(/<!--more\b[^>]*-->/g, '<!--more-->'),
  );
  const html = withParagraphs(expanded, { hasBlocks });
  return replaceTargets(html, 'html', ({ address }) => context.library.filesByPage.get(address));
}

/** Puts each reusable block where it is used. One may use others, but not itself. */
export function withReusableBlocks(content: string, library: Library, remarks: Remark[]): string {
  let count = 0;
  const expand = (text: string, outer: string[]): string =>
    text.replace(BLOCK_COMMENT, (comment, _, name: string, json?: string) => {
      if (name !== 'block') return comment;
      const id = textAt(parseJson(json), 'ref') ?? '';
      const block = library.blocks.get(id);
      count++;
      if (block !== undefined && !outer.includes(id) && count <= MAX_BLOCKS_USED) {
        return expand(block, [...outer, id]);
      }
      remarks.push({ kind: 'template', detail: `The reusable block ${id} is left out.` });
      return '';
    });
  return expand(content, []);
}

/** What a block showed beyond the HTML that it holds. */
function blockHtml(
  name: string,
  attributes: unknown,
  isEmpty: boolean,
  { footnotes, remarks }: PostContext,
): string {
  const url = httpUrl(textAt(attributes, 'url', 'feedURL'));
  if (!isEmpty) {
    const isBackdrop =
      /^cover/.test(name) &&
      (textAt(attributes, 'hasParallax', 'isRepeated') === 'true' || name === 'cover-image');
    return url && isBackdrop ? picture(url) : '';
  }
  if (name === 'footnotes') return footnotesHtml(parseJson(footnotes));
  if (url && /embed|link$/.test(name)) return `<p>${link(url, textAt(attributes, 'label'))}</p>`;
  remarks.push({ kind: 'template', detail: `The block ${name} is left out.` });
  return '';
}

function footnotesHtml(footnotes: unknown): string {
  const items = listAt({ footnotes }, 'footnotes').map((footnote) => {
    const id = escapeHtml(textAt(footnote, 'id') ?? '');
    return `<li id="${id}">${textAt(footnote, 'content') ?? ''} <a href="#${id}-link" class="footnote-backref">↩︎</a></li>`;
  });
  return `<div class="footnotes"><ol>${items.join('')}</ol></div>`;
}

function parseJson(json = '[]'): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return [];
  }
}

/** Changes all but the code, which waits behind a number between characters that XML cannot hold. */
function outsideCode(html: string, change: (text: string) => string): string {
  const code: string[] = [];
  const text = html.replace(CODE, (part) => `\uffff${code.push(part) - 1}\ufffe`);
  return change(text).replace(/\uffff(\d+)\ufffe/g, (_, index: string) => code[Number(index)] ?? '');
}
