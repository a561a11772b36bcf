/** The result of a command, and nothing else. */
export function print(result: string): void {
  process.stdout.write(`${result}\n`);
}

/** Progress and messages, on standard error. */
export function printError(message: string): void {
  process.stderr.write(`${message}\n`);
}
