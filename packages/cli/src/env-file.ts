import { parseEnv } from 'node:util';
import { quote } from '#core/errors';

/** A setting, whose value may go over several lines if it is in quotes, or else any other line. */
const ENTRY = /^[ \t]*(?:export )?(?<name>[\w.-]+)[ \t]*=[ \t]*(?<value>"[^"]*"|'[^']*'|`[^`]*`|.*).*|^.+/gm;

/** Values that are valid, but seldom mean what they say. */
const SUSPECT_VALUES: [RegExp, string][] = [
  [/^(?!["'`])[^#]*[^\s#]#/, 'ends at its "#". Put it in quotes to keep all of it'],
  [/^["']?(~\/|\$\{?HOME)/, 'is taken as it stands: "~" and "$HOME" are not filled in'],
  [/^[“”‘’„]/, 'has curly quotes, which become a part of it'],
];

/** The settings in the text of a `.env` file. Node alone would let a faulty line swallow the next one. */
export function parseEnvFile(text: string, warn: (message: string) => void): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const { 0: entry, groups } of text.matchAll(ENTRY)) {
    const { name, value = '' } = groups ?? {};
    if (!name) {
      if (/^\s*[^\s#]/.test(entry)) {
        warn(`.env has a line that is not NAME=value, and is ignored: ${quote(entry.slice(0, 12))}…`);
      }
      continue;
    }
    if (/\n\s*\w+=/.test(value)) {
      throw new Error(`In .env, the quote around the value of ${name} is not closed.`);
    }
    const [, suspicion] = SUSPECT_VALUES.find(([pattern]) => pattern.test(value)) ?? [];
    if (suspicion) warn(`In .env, the value of ${name} ${suspicion}.`);
    const parsed = parseEnv(`VALUE=${value}`) as { VALUE?: string };
    settings[name.toUpperCase()] = parsed.VALUE ?? '';
  }
  return settings;
}
