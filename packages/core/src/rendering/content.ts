export const FORMATS = ['markdown', 'html'] as const;
export type Format = (typeof FORMATS)[number];

/** A note's text, and the language that it is written in. */
export interface Content {
  content: string;
  format: Format;
  /** `false` joins single line breaks in Markdown, as CommonMark does. By default they are kept. */
  lineBreaks?: false;
  /** A note's properties, since one of them can say that its text is code. */
  properties?: Record<string, unknown[]>;
}

/** Past this effort, even finding a note's words would hold up the readers of a site. */
export const MAX_EFFORT_AT_ONCE = 25_000;

/**
 * Roughly the work of parsing a text, counted in characters of prose. A table can cost far more than its length,
 * since short rows are filled up with cells. So can footnotes, whose end is looked for again from each start.
 */
export function effortOf(text: string): number {
  const cells = countOf('|', text) * countOf('\n', text);
  const footnotes = countOf('[^', text) + countOf('^[', text);
  return text.length + cells + (footnotes * text.length) / 100;
}

function countOf(part: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) count++;
  return count;
}
