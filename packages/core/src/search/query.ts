import { termsOf } from './terms.js';

const MAX_PHRASES = 12;
/** Shorter words begin too many others. */
const MIN_PREFIX_LENGTH = 3;

export interface Query {
  /** Runs of terms, all of which a note has to hold. */
  phrases: string[][];
  /** The terms that also match longer ones, where they end a phrase: "house" finds "houses". */
  prefixes: string[];
}

/** Any text is a query: each word, or each run in quotes, is a phrase. What is in quotes is found only as it is. */
export function parseQuery(text: string): Query {
  const parts = text.slice(0, 300).match(/["“„][^"“”„]*["“”]|\S+/g) ?? [];
  const query: Query = { phrases: [], prefixes: [] };
  for (const part of parts) {
    const phrase = termsOf(part);
    const last = phrase.at(-1);
    if (last === undefined || query.phrases.length === MAX_PHRASES) continue;
    query.phrases.push(phrase);
    if (last.length >= MIN_PREFIX_LENGTH && !/^["“„]/.test(part)) query.prefixes.push(last);
  }
  return query;
}

export function endsInPrefix(phrase: string[], prefixes: string[]): boolean {
  return prefixes.includes(phrase.at(-1) ?? '');
}

/** What to look for in a list of terms that has a space before and after each. */
export function patternOf(phrase: string[], prefixes: string[]): string {
  return ` ${phrase.join(' ')}${endsInPrefix(phrase, prefixes) ? '' : ' '}`;
}
