/** The result of a command, and nothing else. */
export function print(result: string): void {
  process.stdout.write(`${result}\n`);
}

/** Progress and messages. */
export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}
