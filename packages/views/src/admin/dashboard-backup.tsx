import { isOverdue, type BackupStatus } from '#backup';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';

/** The last good backup, and what has gone wrong since. Given the time, it also warns of a missed daily backup. */
export function BackupNotice({ status, now }: { status: BackupStatus; now?: number }): VNode {
  const { lastGood, error } = status;
  const isLate = now !== undefined && isOverdue(status, now);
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
          The backup met an error on <LocalTime time={error.time} />: {error.message}
        </>
      )}
    </p>
  );
}
