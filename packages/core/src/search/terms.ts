/** Scripts that put no spaces between words. Each character is a term, and a word is found as a phrase. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ーｰ\p{Emoji_Presentation}`;
const TERM = new RegExp(
  String.raw`[${UNSPACED}][\p{M}ﾞﾟ]{0,9}|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}]){1,64}`,
  'gu',
);

/** Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel signs, and whatever is not part of a word. */
const IGNORED = /[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]|[\ufe00-\ufe0f]|[^\p{L}\p{N}\p{M}\p{So}]/gu;
const PLAIN: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ð: 'd', æ: 'ae', œ: 'oe', þ: 'th', ς: 'σ' };

export interface Term {
  /** Without case and accents. */
  term: string;
  start: number;
  end: number;
}

/** Notes and queries are both cut up here, so every store finds the same notes. */
export function* termsIn(text: string): Generator<Term> {
  for (const { 0: word, index: start } of text.matchAll(TERM)) {
    const term = /^\w+$/.test(word) ? word.toLowerCase() : fold(word);
    if (term) yield { term, start, end: start + word.length };
  }
}

export function termsOf(text: string): string[] {
  return Array.from(termsIn(text), ({ term }) => term);
}

function fold(word: string): string {
  const bare = word.normalize('NFKD').replace(IGNORED, '').toUpperCase().toLowerCase();
  return bare.replace(/[øłđðæœþς]/g, (letter) => PLAIN[letter] ?? letter).normalize('NFC');
}
