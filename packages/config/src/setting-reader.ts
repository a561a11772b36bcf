import { quote } from '#core/errors';
import { httpUrl } from '#core/properties';
import { toFlag } from '#core/text';

export type Environment = Record<string, string | number | boolean | undefined>;

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400 };

/** Reads one setting at a time. An empty one is not set, and a wrong one throws an error that names it. */
export class SettingReader {
  constructor(private readonly environment: Environment) {}

  text(name: string): string | undefined {
    return String(this.environment[name] ?? '').trim() || undefined;
  }

  /** Reads a setting with `read`, which gives `undefined` for a wrong value. `expected` is for the error message. */
  parse<T>(name: string, expected: string, read: (text: string) => T | undefined): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = read(text);
    if (value === undefined) throw new Error(`${name} must be ${expected}, not ${quote(text)}.`);
    return value;
  }

  /** Reads settings that are of no use without each other: all of them, or none. */
  together<const Names extends string[]>(...names: Names): { [I in keyof Names]: string } | undefined {
    const given = names.find((name) => this.text(name));
    const missing = names.find((name) => !this.text(name));
    if (given && missing) throw new Error(`${missing} must be set, since ${given} is.`);
    return given ? (names.map((name) => this.text(name)) as { [I in keyof Names]: string }) : undefined;
  }

  integer(name: string, min: number, max: number): number | undefined {
    return this.parse(name, `a whole number from ${min} to ${max}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
    );
  }

  flag(name: string): boolean | undefined {
    return this.parse(name, 'true or false', toFlag);
  }

  choice<const T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.parse(name, `one of ${choices.join(', ')}`, (text) =>
      choices.find((c) => c === text.toLowerCase()),
    );
  }

  url(name: string): string | undefined {
    return this.parse(name, 'a URL such as https://example.com/', (text) => {
      const url = URL.parse(httpUrl(text) ?? '');
      return url && !url.username && !url.password && !url.hash ? url.href : undefined;
    });
  }

  /** Reads a duration into milliseconds. A bare number is in `unit`. */
  duration(name: string, unit: 's' | 'd'): number | undefined {
    const expected = `a number of ${unit === 's' ? 'seconds' : 'days'} above 0, or a time such as 90s, 15m, 12h or 30d`;
    return this.parse(name, expected, (text) => {
      const [, amount, suffix] = /^(\d{1,9}(?:\.\d+)?) ?([smhd]?)$/.exec(text) ?? [];
      const secondsEach = SECONDS[(suffix || unit) as keyof typeof SECONDS];
      return Math.round(Number(amount) * secondsEach * 1000) || undefined;
    });
  }
}
