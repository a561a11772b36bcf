import { markupOf } from './content-type.js';
import { effortOf, MAX_EFFORT_AT_ONCE, type Content } from './content.js';
import { UNSEEN_ELEMENTS } from './elements.js';

const DEFINITION = /^ {0,3}\[([^\]\n]{1,100})\]:/gm;
/** How each thing that a reader never sees as text begins and ends. */
const UNSEEN: [begin: string, end: string][] = [
  ['<!--', '-->'],
  ...[...UNSEEN_ELEMENTS, 'svg', 'iframe'].map((name): [string, string] => [`<${name}`, `</${name}>`]),
];

/** About the first `length` characters of a note, as content that is quick to parse and reads as the whole does. */
export function startOf(note: Content, length: number): Content {
  const { content, format, lineBreaks } = markupOf(note);
  // A picture in a data: address can take up the whole start.
  const source = content.length > length ? content.replace(/;base64,[\w+/=]+/g, ';base64,') : content;
  // A cut inside a paragraph could leave half a link.
  const gap = source.slice(length, 2 * length).search(/\n\s*\n/);
  let start = source.slice(0, gap < 0 ? 2 * length : length + gap);
  while (effortOf(start) > MAX_EFFORT_AT_ONCE) start = start.slice(0, start.length / 2);
  const rest = source.slice(start.length);
  if (rest !== '' && format === 'markdown') start += endsFor(start, rest) + definitionsFor(start, rest);
  return { content: start, format, lineBreaks };
}

/** The ends of the comments, scripts and such that the cut has left open. Without them they would count as prose. */
function endsFor(start: string, rest: string): string {
  const lowerStart = start.toLowerCase();
  const open = UNSEEN.filter(([begin, end]) => lowerStart.lastIndexOf(begin) > lowerStart.lastIndexOf(end));
  const closedLater = open.filter(([, end]) => new RegExp(end, 'i').test(start.slice(-end.length) + rest));
  // The quote and bracket end a tag that the cut went through.
  return closedLater.map(([, end]) => ` ">${end}`).join('');
}

/** Stand-ins for the link and footnote definitions that were cut off. Without them `[^1]` would be shown. */
function definitionsFor(start: string, rest: string): string {
  const used = new Set(start.toLowerCase().match(/(?<=\[)[^[\]\n]{1,100}(?=\])/g));
  let definitions = '';
  if (used.size === 0) return definitions;
  for (const [, label = ''] of rest.matchAll(DEFINITION)) {
    if (used.delete(label.toLowerCase())) definitions += `\n\n[${label}]: #`;
  }
  // A code block that the cut has left open would show them.
  const isInCode = (start.match(/^ {0,3}(```|~~~)/gm)?.length ?? 0) % 2 === 1;
  return isInCode ? `\n\`\`\`${definitions}` : definitions;
}
