const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];

/** The two-letter tags of the languages in which dates can be written. */
export function knownLanguages(): string[] {
  return Intl.DateTimeFormat.supportedLocalesOf(LETTERS.flatMap((a) => LETTERS.map((b) => a + b)));
}

/** What a language is called in another one. Undefined if there is no such language. */
export function languageName(tag: string, inLanguage: string): string | undefined {
  return new Intl.DisplayNames(inLanguage, { type: 'language', fallback: 'none' }).of(tag);
}

/** A language tag in its usual spelling, if the text has the form of one. "German" has, and names no language. */
export function toLanguageTag(text: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(text.replace('_', '-'))[0];
  } catch {
    return undefined;
  }
}

export function isLanguage(tag: string): boolean {
  if (Intl.DateTimeFormat.supportedLocalesOf(tag).length > 0) return true;
  return languageName(tag.replace(/-.*/, ''), 'en') !== undefined;
}

/** The tag that somebody meant by a language's name, such as "German" or "Deutsch", or by a country such as "jp". */
export function guessLanguage(text: string): string | undefined {
  if (/^[a-z]{2}$/i.test(text)) {
    const tag = new Intl.Locale('und', { region: text }).maximize().language;
    // An unknown country gives English.
    return tag === 'en' ? undefined : tag;
  }
  const { compare } = new Intl.Collator('en', { sensitivity: 'base' });
  const isNamed = (tag: string, inLanguage: string): boolean =>
    compare(languageName(tag, inLanguage) ?? '', text) === 0;
  return knownLanguages().find((tag) => isNamed(tag, 'en') || isNamed(tag, tag));
}
