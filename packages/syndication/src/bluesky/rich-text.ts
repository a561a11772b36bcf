// Bluesky links nothing by itself. A facet marks a range of a text's UTF-8 bytes as a link, a tag or a mention.
import { addressesIn, escapeHtml } from '#core/rendering';
import { graphemesOf } from '../compose-text.js';
import { profileUrl } from './addresses.js';

interface Feature {
  $type: string;
  uri?: string;
  tag?: string;
  did?: string;
}

export interface RichText {
  text: string;
  facets?: { index: { byteStart: number; byteEnd: number }; features: Feature[] }[];
}

/** A part of the source that becomes a facet, and the text that stands for it. */
interface Mark {
  index: number;
  length: number;
  shown: string;
  feature: Feature;
}

const FACET = 'app.bsky.richtext.facet';
const TAG = /(?<=^|\s)#((?=[\p{N}_]*\p{L})(?:-?[\p{L}\p{N}\p{M}_])+)/gu;
// What goes on with another @ is a name in the fediverse.
const MENTION = /(?<=^|[\s(“"])@((?:[a-z\d-]+\.)+[a-z][a-z\d-]*)(?![\w@-]|\.\w)/gi;

export function handlesIn(text: string): string[] {
  return [...new Set(Array.from(text.matchAll(MENTION), ([, handle = '']) => handle.toLowerCase()))];
}

/** A text with its facets. A link's text is made short. A handle that `dids` lacks stays plain text. */
export function withFacets(source: string, dids = new Map<string, string>()): Required<RichText> {
  const facets = [];
  let text = '';
  let at = 0;
  for (const { index, length, shown, feature } of marksIn(source, dids)) {
    if (index < at) continue;
    text += source.slice(at, index);
    const byteStart = Buffer.byteLength(text);
    text += shown;
    facets.push({ index: { byteStart, byteEnd: Buffer.byteLength(text) }, features: [feature] });
    at = index + length;
  }
  return { text: text + source.slice(at), facets };
}

/** The other way round: somebody's post as HTML, with its links and mentions. */
export function htmlOf({ text, facets = [] }: RichText): string {
  const bytes = Buffer.from(text);
  const htmlBetween = (start: number, end?: number): string => escapeHtml(bytes.toString('utf8', start, end));
  let html = '';
  let at = 0;
  for (const { index, features } of facets.toSorted((a, b) => a.index.byteStart - b.index.byteStart)) {
    const href = features.map(({ uri, did }) => uri ?? (did && profileUrl(did))).find(Boolean);
    if (!href || index.byteStart < at || index.byteEnd <= index.byteStart) continue;
    html += htmlBetween(at, index.byteStart);
    html += `<a href="${escapeHtml(href)}">${htmlBetween(index.byteStart, index.byteEnd)}</a>`;
    at = index.byteEnd;
  }
  return html + htmlBetween(at);
}

function marksIn(source: string, dids: Map<string, string>): Mark[] {
  const marks: Mark[] = addressesIn(source).map(({ url, index }) => ({
    index,
    length: url.length,
    shown: url.replace(/^https?:\/\//i, '').replace(/^(.{35}).{2,}/u, '$1…'),
    feature: { $type: `${FACET}#link`, uri: url },
  }));
  for (const { 0: shown, 1: tag = '', index } of source.matchAll(TAG)) {
    const isAllowed = Buffer.byteLength(tag) <= 640 && graphemesOf(tag).length <= 64;
    if (isAllowed) {
      marks.push({ index, length: shown.length, shown, feature: { $type: `${FACET}#tag`, tag } });
    }
  }
  for (const { 0: shown, 1: handle = '', index } of source.matchAll(MENTION)) {
    const did = dids.get(handle.toLowerCase());
    if (did) marks.push({ index, length: shown.length, shown, feature: { $type: `${FACET}#mention`, did } });
  }
  return marks.sort((a, b) => a.index - b.index);
}
