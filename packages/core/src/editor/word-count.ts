/** Chinese and Japanese have no spaces between words, and are counted by the character. */
const CHARACTER = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;
/** Tags, pictures and the addresses of links, which nobody reads. */
const MARKUP = /<\/?[a-z][^<>]*>|!\[[^[\]]*\]\([^()]*\)|\]\([^()]*\)/gi;

/** How many words a Markdown or HTML text has. */
export function countWords(content: string): number {
  const pieces = content.replace(MARKUP, ' ').replace(CHARACTER, ' $& ').split(/\s+/);
  return pieces.filter((piece) => /[\p{L}\p{N}]/u.test(piece)).length;
}
