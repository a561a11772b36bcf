// What a worker does for `NoteRenderer`. The server itself never loads this file, the highlighter or Temml.
import { withFormulas } from '#core/formulas';
import { searchTermsOf, type Note, type SearchTerms } from '#core/notes';
import { asPlainText } from '#core/rendering';
import { highlightCode } from './highlight-code.js';
import { pack, unpack, type PackedRendering } from './packing.js';
import { parseRequest, renderingOf, type Rendering, type RenderRequest } from './rendering.js';

export function render(request: RenderRequest): PackedRendering {
  const rendering = renderingOf(withFormulas(parseRequest(request)), request, highlightCode);
  // A small text can be made to give megabytes of HTML, and sending those would hold up other readers.
  const maxLength = 1e6 + 5 * request.content.length;
  return rendering.page.length > maxLength ? renderAsText(request) : pack(rendering);
}

/** For a note that is past the limits of rendering: its source is shown as it is. */
export function renderAsText(request: RenderRequest): PackedRendering {
  return pack(renderingOf(asPlainText(request), request, highlightCode));
}

export async function findSearchTerms(note: Note, packed: PackedRendering): Promise<SearchTerms> {
  const { text }: Rendering = await unpack(packed);
  return searchTermsOf(note, text);
}
