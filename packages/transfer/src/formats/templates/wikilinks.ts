// Obsidian's additions to Markdown.
import { isPicture, layOut, linkTo, player } from './blocks.js';
import { outsideCode } from './code.js';
import type { Conversion } from './conversion.js';

/** One that is never closed hides the rest of the note. */
const COMMENT = /%%[^]*?(?:%%|$)/g;
/** Elsewhere than in a vault, `%%` is also a sign for per cent. */
const CLEAR_COMMENT = /(?<!\S)%%(?:(?!%%)[^])*%%/g;
const WIKILINK = /(!?)\[\[([^[\]\n]{1,500})\]\](?!\()/g;
const BLOCK_ID = /(?:^| )\^[a-z\d-]{1,50}$/gim;

/** With `isUncertain`, the text may not be from a vault, and only what leads to a file counts as a link. */
export function convertWikilinks(text: string, conversion: Conversion, { isUncertain = false } = {}): string {
  if (/^```(dataview|query|tasks)/m.test(text)) conversion.leftOver('A query shows as code.');
  if (!/%%|\[\[| \^/.test(text)) return text;
  function convertLink(whole: string, bang: string, inside: string): string {
    // In a table, the bar has a backslash before it.
    const [reference = '', alias] = inside.split(/\\?\|/).map((part) => part.trim());
    const address = conversion.linkTo(reference.replace(/#\^.*/, ''), { isQuiet: isUncertain && !bang });
    const label = alias ?? reference.replace(/^#|#\^.*/g, '').replaceAll('#', ' > ');
    if (bang && isPicture(reference)) {
      return `!${linkTo(address ?? reference, /^\d+(x\d+)?$/.test(alias ?? '') ? '' : (alias ?? ''), conversion)}`;
    }
    if (!address) return isUncertain ? whole : label;
    if (bang && /\.(mp4|webm|mov)$/i.test(reference)) return player('video', address);
    if (bang && /\.(mp3|m4a|ogg|wav|flac)$/i.test(reference)) return player('audio', address);
    // The other note may be private.
    if (bang) conversion.leftOver(`${whole} became a link.`);
    return linkTo(address, label, conversion);
  }
  return outsideCode(text, (prose) => {
    const shown = isUncertain
      ? prose.replace(CLEAR_COMMENT, '')
      : prose.replace(COMMENT, '').replace(BLOCK_ID, '');
    return layOut(shown.replace(WIKILINK, convertLink));
  });
}
