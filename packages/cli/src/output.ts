import { hasCode } from '#core/errors';

// A reader such as `head` may stop early, which is no fault of the command.
process.stdout.on('error', (error) => {
  if (!hasCode(error, 'EPIPE')) throw error;
});

/** Writes a line to standard output, which is for the result of a command and nothing else. */
export function print(result: string): void {
  process.stdout.write(`${result}\n`);
}

/** Writes a line to standard error, which is for progress and messages. */
export function printError(message: string): void {
  process.stderr.write(`${message}\n`);
}
