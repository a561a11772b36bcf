import { DAY, type Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import type { RecordStore } from '#core/records';

/** Longer than servers go on trying to deliver something. */
const KEPT_FOR = 14 * DAY;

/** The ids of what has been handled or taken back, so that a repeated or late delivery changes nothing. */
export class SeenActivities {
  constructor(
    private readonly times: RecordStore<number>,
    private readonly clock: Clock,
  ) {}

  async has(actor: string, id: string): Promise<boolean> {
    return (await this.times.get(keyOf(actor, id))) !== undefined;
  }

  add(actor: string, id: string): Promise<void> {
    return this.times.put(keyOf(actor, id), this.clock());
  }

  async forgetOld(signal: AbortSignal): Promise<void> {
    for (const [key, time] of await this.times.list()) {
      if (signal.aborted) return;
      if (this.clock() - time > KEPT_FOR) await this.times.delete(key);
    }
  }
}

/** With the actor in it, nobody can use up another's ids. */
function keyOf(actor: string, id: string): string {
  return sha256(`${actor} ${id}`);
}
