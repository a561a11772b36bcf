import type { Content } from './content.js';
import { parseContent } from './parse-content.js';
import { writeHtml, type Embellishments } from './write-html.js';

/** A note's content as HTML that is safe in a page or a feed. With `base`, its URLs are absolute. */
export function renderContent(note: Content, base?: string, extras?: Embellishments): string {
  return writeHtml(parseContent(note, base), extras);
}
