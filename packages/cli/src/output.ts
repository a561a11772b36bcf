import { clearLine, cursorTo } from 'node:readline';
import type { Log } from '#core/log';
import { pino } from 'pino';

let hasStatusLine = false;

/** Writes a line to standard output, which is for the result of a command and nothing else. */
export function print(result: string): void {
  clearStatusLine();
  process.stdout.write(`${result}\n`);
}

/** Writes a line to standard error, which is for progress and messages. */
export function printError(message: string): void {
  clearStatusLine();
  process.stderr.write(`${message}\n`);
}

/** A log that goes to standard error, and never into the middle of a status line. */
export function logAt(level: string): Log {
  return pino({ level }, { write: (line) => printError(line.trimEnd()) });
}

/** Writes over the last line of a terminal. Whatever is printed next takes its place. */
export function showStatusLine(text: string): void {
  clearStatusLine();
  // A line that wraps could not be cleared again.
  process.stderr.write(text.slice(0, (process.stderr.columns || 80) - 1));
  hasStatusLine = true;
}

export function clearStatusLine(): void {
  if (!hasStatusLine) return;
  cursorTo(process.stderr, 0);
  clearLine(process.stderr, 0);
  hasStatusLine = false;
}
