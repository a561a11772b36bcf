import { SECOND } from '#core/clock';
import type { Progress } from '#core/progress';
import { clearStatusLine, printError, showStatusLine } from './output.js';

/** How long to keep quiet at first, and then between two reports. */
const ON_A_TERMINAL = { quietMs: SECOND / 2, intervalMs: SECOND / 5, show: showStatusLine };
const IN_A_LOG = { quietMs: 2 * SECOND, intervalMs: 5 * SECOND, show: printError };
const TICK_MS = 100;

/**
 * Runs long work, and shows on standard error how far it has come, as in "Exporting: 120 posts (3 s)". Quick work
 * shows nothing. A terminal gets one line that is rewritten, and anything else a new line now and then.
 */
export async function withProgress<T>(label: string, work: (progress: Progress) => Promise<T>): Promise<T> {
  const isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const { quietMs, intervalMs, show } = isTerminal ? ON_A_TERMINAL : IN_A_LOG;
  const startedAt = performance.now();
  let dueAfterMs = quietMs;
  let line = label;

  function showIfDue(): void {
    const elapsedMs = performance.now() - startedAt;
    if (elapsedMs < dueAfterMs) return;
    dueAfterMs = elapsedMs + intervalMs;
    show(`${line} (${Math.round(elapsedMs / SECOND)} s)`);
  }

  // The timer covers a long step that reports nothing, and the reports cover work that leaves the timer no turn.
  const timer = setInterval(showIfDue, TICK_MS).unref();
  try {
    return await work((status) => {
      line = `${label}: ${status}`;
      showIfDue();
    });
  } finally {
    clearInterval(timer);
    clearStatusLine();
  }
}
