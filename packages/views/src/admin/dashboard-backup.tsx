import { isOverdue, type BackupStatus } from '#backup';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';

/** The last good daily backup, and what has gone wrong since. */
export function BackupNotice({ status, now }: { status: BackupStatus; now: number }): VNode {
  const { lastGood, error } = status;
  const isLate = isOverdue(status, now);
  return (
    <p class={error || isLate ? 'notice error' : 'hint'}>
      {lastGood ? (
        <>
          Last good backup: <LocalTime time={lastGood.time} /> (<code>{lastGood.name}</code>).
        </>
      ) : (
        'There is no good backup yet.'
      )}
      {isLate && ' That is more than two days ago.'}
      {error && (
        <>
          {' '}
          The daily backup met an error on <LocalTime time={error.time} />: {error.message}
        </>
      )}
    </p>
  );
}
