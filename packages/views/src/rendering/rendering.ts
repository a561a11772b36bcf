import { mediaIdsIn } from '#core/media';
import {
  elementsIn,
  parseContent,
  referencesIn,
  takeFirstLine,
  writeHtml,
  type Content,
  type Embellishments,
  type ParsedContent,
  type References,
} from '#core/rendering';
import { stringsFor } from '../strings/catalogue.js';
import { updateLinks, type Move } from './former-links.js';

/** Everything that a rendering depends on. */
export interface RenderRequest extends Content {
  url: string;
  /** For the few words that rendering adds. */
  language: string;
  /** Whether the first line is the title, which pages and feeds show themselves. */
  hasTitleLine: boolean;
  /** The attributes of the site's own pictures, by their id. */
  images: Record<string, Record<string, string>>;
  /** Given if the site has had another address. */
  move?: Move;
  /** Given for a note that is shown whole among others. */
  inList?: { idPrefix: string; topHeading: number };
}

/** A note's text in each form that the site shows. */
export interface Rendering extends References {
  /** HTML for the note's own page. */
  page: string;
  /** HTML for a list, if the request asked for it. */
  listed?: string;
  /** HTML for feeds and the API. */
  feed: string;
  /** The HTML of the title line, which those three leave out. */
  titleLine: string;
  /** The id of that line, which links in the text may lead to. */
  titleId?: string;
  /** What a reader sees, on one line. */
  text: string;
}

export function parseRequest(request: RenderRequest): ParsedContent {
  const content = parseContent(request, request.url, stringsFor(request.language).content);
  if (request.move) updateLinks(content, request.move);
  return content;
}

/** Writes all forms from one parse. */
export function renderingOf(
  content: ParsedContent,
  request: RenderRequest,
  code: Embellishments['code'],
): Rendering {
  const { hasTitleLine, images, inList } = request;
  const image = (url: string): Record<string, string> =>
    images[mediaIdsIn(url)[0] ?? ''] ?? { loading: 'lazy' };
  const title = hasTitleLine ? takeFirstLine(content) : undefined;
  return {
    ...referencesIn(content),
    page: writeHtml(content, { topHeading: 2, image, code }),
    listed: inList && writeHtml(content, { ...inList, image, code }),
    feed: writeHtml(content),
    titleLine: title ? writeHtml(title) : '',
    titleId: title && elementsIn(title.root)[0]?.attributes.id,
    text: content.text,
  };
}
