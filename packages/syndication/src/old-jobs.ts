import type { Clock } from '#core/clock';
import { invalid, quote } from '#core/errors';
import { isPublic, type NoteStore } from '#core/notes';
import { standingOf } from '#core/publishing';
import type { JobQueue } from '#core/queue';
import { copyKeyOf, type Copies, type CopyId } from './copies.js';
import type { Crossposter } from './crossposter.js';

interface OldJobParts {
  crossposters: Crossposter[];
  copies: Copies;
  notes: NoteStore;
  queue: JobQueue;
  clock: Clock;
}

/** Registers the kinds of job in which data formats 1 and 2 queued cross-posts and their removal. */
export function defineOldJobs({ crossposters, copies, notes, queue, clock }: OldJobParts): void {
  function crossposterFor(uid: string): Crossposter {
    const found = crossposters.find(({ service }) => service.uid === uid);
    if (!found) throw invalid(`${quote(uid)} is not a service that this site is set up to post to.`);
    return found;
  }

  queue.define<CopyId>('crosspost', {
    key: copyKeyOf,
    async run({ id, uid }) {
      const crossposter = crossposterFor(uid);
      const after = await notes.get(id);
      if (after && isPublic(after, clock()) && crossposter.wants({ after })) await crossposter.copy(after);
    },
    isOutgoing: true,
  });

  queue.define<CopyId & { key: string }>('remove-copy', {
    key: copyKeyOf,
    async run(copyId) {
      const crossposter = crossposterFor(copyId.uid);
      await copies.adopt(copyId);
      const note = await notes.get(copyId.id);
      const isHidden = !note || standingOf(note, await crossposter.entry(note.id), clock()) === 'hidden';
      if (isHidden) await crossposter.withdraw(copyId.id);
    },
    isOutgoing: true,
  });
}
