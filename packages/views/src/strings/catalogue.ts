import { de } from './de.js';
import { en, type Strings } from './en.js';
import { es } from './es.js';
import { fr } from './fr.js';
import { ja } from './ja.js';
import { pt } from './pt.js';
import { zhHant } from './zh-hant.js';
import { zh } from './zh.js';

/** The strings for readers, by language. */
const CATALOGUE = new Map(Object.entries({ en, de, es, fr, pt, ja, zh }));

const TRADITIONAL_CHINESE = /^zh-(Hant|TW|HK|MO)\b/;

/** Takes a language tag. A language without a translation gets English. */
export function stringsFor(language: string): Strings {
  if (TRADITIONAL_CHINESE.test(language)) return zhHant;
  return CATALOGUE.get(language.replace(/-.*/, '')) ?? en;
}

/** The string for a key that comes from a post, and so may be anything. */
export function lookUp(strings: Record<string, string>, key: string): string | undefined {
  return Object.hasOwn(strings, key) ? strings[key] : undefined;
}
