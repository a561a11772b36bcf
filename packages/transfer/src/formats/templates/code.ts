// Telling code in Markdown from the text around it.
import MarkdownIt from 'markdown-it';
import { MASK } from './blocks.js';

type Range = [start: number, end: number];

const FENCE = /^[ \t>]*(?:(?:[-*+]|\d{1,9}\.) +)?(`{3,}(?!.*`)|~{3,})(.*)/;
const RAW_TAG = /\{%-? ?(end)?raw ?-?%\}/g;
const SPAN =
  /(?<![`\\])(`{1,3})(?!`)(?:[^\n]|\n(?![ \t]*\n)){1,1000}?(?<!`)\1(?!`)|<(pre|code)[ >](?:(?!<\2[ >])[^]){0,20000}?<\/\2>/g;
const MASKED = new RegExp(`${MASK}(\\d+)${MASK}`, 'g');
const blockParser = new MarkdownIt({ html: true }).disable('inline');

/** In order. Template tags are often indented, so indented lines count only if that is asked for. */
function codeRanges(text: string, withIndented: boolean): Range[] {
  const lines = text.split('\n');
  const indented = new Set<number>();
  for (const { type, map } of withIndented && /^( {4}|\t)/m.test(text) ? blockParser.parse(text, {}) : []) {
    if (type === 'code_block' && map) for (let line = map[0]; line < map[1]; line++) indented.add(line);
  }
  const ranges: Range[] = [];
  let proseStart = 0;
  const endProseAt = (end: number): void => {
    for (const { index, 0: span } of text.slice(proseStart, end).matchAll(SPAN)) {
      ranges.push([proseStart + index, proseStart + index + span.length]);
    }
  };
  let open: { fence: string; start: number } | undefined;
  let start = 0;
  for (const [i, line] of lines.entries()) {
    const end = start + line.length;
    const [, fence, rest = ''] = FENCE.exec(line.slice(0, 300).replace(RAW_TAG, '')) ?? [];
    if (open && fence?.startsWith(open.fence) && !rest.trim()) {
      ranges.push([open.start, end]);
      proseStart = end;
      open = undefined;
    } else if (!open && indented.has(i)) {
      endProseAt(start);
      ranges.push([start, end]);
      proseStart = end;
    } else if (!open && fence) {
      endProseAt(start);
      open = { fence, start };
    }
    start = end + 1;
  }
  if (open) ranges.push([open.start, text.length]);
  else endProseAt(text.length);
  return ranges;
}

/** A function that tells whether an offset is in code. It must be asked in rising order. */
export function codeFinder(text: string): (offset: number) => boolean {
  const ranges = codeRanges(text, false);
  let next = 0;
  return (offset) => {
    while ((ranges[next]?.[1] ?? Infinity) <= offset) next++;
    return (ranges[next]?.[0] ?? Infinity) <= offset;
  };
}

/** Changes a text, but not the code in it, for which `change` sees only a mark. */
export function outsideCode(
  text: string,
  change: (prose: string) => string,
  { withIndented = true } = {},
): string {
  const pieces: string[] = [];
  let masked = '';
  let next = 0;
  for (const [start, end] of codeRanges(text, withIndented)) {
    masked += `${text.slice(next, start)}${MASK}${pieces.length}${MASK}`;
    pieces.push(text.slice(start, end));
    next = end;
  }
  return change(masked + text.slice(next)).replace(
    MASKED,
    (_, number: string) => pieces[Number(number)] ?? '',
  );
}
