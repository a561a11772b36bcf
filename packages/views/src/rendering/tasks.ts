import { SECOND } from '#core/clock';
import type { Lane, Task } from '#workers';
import type * as functions from './worker-functions.js';

/** It waits a while before it ends, since a writer's pauses would otherwise restart it for each preview. */
export const ARTICLE_LANE: Lane = { timeLimitMs: 10 * SECOND, memoryLimitMiB: 400, idleMs: 20 * SECOND };
/** Long notes have their own, so that no article waits behind one. */
export const LONG_NOTE_LANE: Lane = { timeLimitMs: 30 * SECOND, memoryLimitMiB: 800 };

export function renderTask<Name extends keyof typeof functions>(
  name: Name,
  lane: Lane,
): Task<(typeof functions)[Name]> {
  return { module: '#views/worker-functions', name, description: 'Rendering the post', lane };
}
