/** The kinds of thing that an import reports, in the order in which it does, each with what the owner can do. */
const KINDS = {
  failed: ['Failed', 'Mend these and import again.'],
  edited: ['Edited here since the import', 'Your edits were kept.'],
  draft: ['Made drafts, as they may not have been public', 'Publish those that were.'],
  date: ['Guessed dates', 'Give each a date in the source, and import again as an update.'],
  address: ['Old addresses that are unknown or taken', 'You can give their pattern (--permalink).'],
  template: ['Leftover templates', 'Compare these posts with the old site.'],
  picture: [
    'Missing pictures and files',
    'An update can download them (--fetch-media), or take them from a folder (--uploads).',
  ],
  other: ['Other things to look at', ''],
  skipped: ['Skipped', ''],
} as const;

type Kind = keyof typeof KINDS;

/** Something about one post that the owner should know. */
export interface Remark {
  kind: Kind;
  detail: string;
}

export interface ReportSection {
  title: string;
  advice: string;
  /** One line for each file or item. */
  lines: string[];
}

/** What an import has done, or would do. */
export class ImportReport {
  added = 0;
  updated = 0;
  known = 0;
  failed = 0;
  /** The details by the name of the file or item, for each kind. */
  readonly #remarks = new Map<Kind, Map<string, Set<string>>>();

  constructor(readonly isDryRun = false) {}

  add(name: string, { kind, detail }: Remark): void {
    if (kind === 'failed') this.failed++;
    const byName = this.#remarks.get(kind) ?? new Map<string, Set<string>>();
    byName.set(name, (byName.get(name) ?? new Set<string>()).add(detail));
    this.#remarks.set(kind, byName);
  }

  get summary(): string {
    const added = `${this.added} ${this.isDryRun ? 'to add' : 'added'}`;
    const updated = this.updated > 0 ? `, ${this.updated} ${this.isDryRun ? 'to update' : 'updated'}` : '';
    return `${added}, ${this.known} already here, ${this.failed} failed${updated}`;
  }

  get sections(): ReportSection[] {
    return Object.entries(KINDS).flatMap(([kind, [title, advice]]) => {
      const byName = [...(this.#remarks.get(kind as Kind) ?? [])];
      // A source's own text must not be able to steer a terminal.
      const lines = byName.map(([name, details]) =>
        `${name}: ${[...details].join(' ')}`.replace(/\p{Cc}+/gu, ' '),
      );
      return lines.length > 0
        ? { title, advice, lines: lines.sort(new Intl.Collator('en', { numeric: true }).compare) }
        : [];
    });
  }
}
