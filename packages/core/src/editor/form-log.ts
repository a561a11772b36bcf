import { DAY, type Clock } from '#core/clock';
import { StarPunkError } from '#core/errors';
import type { RecordStore } from '#core/records';

/** A version that a form has written, or was about to write. */
export interface FormWrite {
  version: number;
  /** A hash of the note's fields in that version. */
  state: string;
  isAutosave: boolean;
}

interface FormRecord {
  /** A browser numbers what it sends. This is the highest number that has arrived. */
  sequence: number;
  /** The highest number that has been saved. */
  savedSequence: number;
  writes: FormWrite[];
  usedAt: number;
}

const KEPT_FOR_MS = 30 * DAY;
const MAX_WRITES = 10;

/**
 * Remembers what each editor form has saved. A form can be sent again by a double tap, after Back, or while its own
 * autosave is under way, and must not take its earlier save for somebody else's change.
 */
export class FormLog {
  constructor(
    private readonly records: RecordStore<FormRecord>,
    private readonly clock: Clock,
  ) {}

  async writesOf(formId: string): Promise<FormWrite[]> {
    return (await this.records.get(formId))?.writes ?? [];
  }

  async savedSequenceOf(formId: string): Promise<number> {
    return (await this.records.get(formId))?.savedSequence ?? 0;
  }

  /**
   * Notes a write before it is made, so that another node knows of it as soon as it can see it. Rejects with the
   * code `conflict` for an autosave that a later request has overtaken.
   */
  async begin(formId: string, sequence: number, write: FormWrite): Promise<void> {
    if (!(await this.records.get(formId))) await this.#forgetOld();
    await this.records.update(formId, (record) => {
      if (write.isAutosave && record && sequence < record.sequence) throw overtaken();
      const current = record?.writes.filter(({ version }) => version >= write.version - 1) ?? [];
      return {
        sequence: Math.max(sequence, record?.sequence ?? 0),
        savedSequence: record?.savedSequence ?? 0,
        writes: [...current, write].slice(-MAX_WRITES),
        usedAt: this.clock(),
      };
    });
  }

  /** Notes that a write has succeeded, so that the browser can drop its own copy of the text. */
  async finish(formId: string, sequence: number): Promise<void> {
    await this.records.update(
      formId,
      (record) => record && { ...record, savedSequence: Math.max(sequence, record.savedSequence) },
    );
  }

  async #forgetOld(): Promise<void> {
    for (const [formId, { usedAt }] of await this.records.list()) {
      if (usedAt < this.clock() - KEPT_FOR_MS) await this.records.delete(formId);
    }
  }
}

export function overtaken(): StarPunkError {
  return new StarPunkError('conflict', 'This draft has been saved again in the meantime.');
}
