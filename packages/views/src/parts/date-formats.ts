/** Writes times in the site's language, as the clock showed them where they were written. */
export class DateFormats {
  // A formatter takes a hundred times longer to make than to use.
  readonly #formatters = new Map<object, Intl.DateTimeFormat>();

  constructor(readonly language: string) {}

  /** Takes RFC 3339, or as much of its start as the style needs. */
  format(time: string, style: keyof typeof STYLES): string {
    const options = STYLES[style];
    const formatter =
      this.#formatters.get(options) ??
      new Intl.DateTimeFormat(this.language, { ...options, timeZone: 'UTC' });
    this.#formatters.set(options, formatter);
    return formatter.format(Date.parse(time.length > 10 ? `${time.slice(0, 19)}Z` : time));
  }
}

const STYLES = {
  time: { dateStyle: 'medium', timeStyle: 'short' },
  clock: { timeStyle: 'short' },
  day: { dateStyle: 'medium' },
  month: { month: 'long', calendar: 'gregory' },
  monthOfYear: { month: 'long', year: 'numeric', calendar: 'gregory' },
} as const;
