import { withFormulas } from '#core/formulas';
import { parseContent, writeHtml, type Content, type Embellishments } from '#core/rendering';

/** A note's content as HTML that is safe in a page or a feed. With `base`, its URLs are absolute. */
export function renderContent(note: Content, base?: string, extras?: Embellishments): string {
  return writeHtml(withFormulas(parseContent(note, base)), extras);
}
