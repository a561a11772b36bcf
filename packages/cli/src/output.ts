import { clearLine, cursorTo } from 'node:readline';
import { hasCode } from '#core/errors';

// A reader such as `head` may stop early, which is no fault of the command.
process.stdout.on('error', (error) => {
  if (!hasCode(error, 'EPIPE')) throw error;
});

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
