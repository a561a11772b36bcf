import { afterEach, expect, test, vi } from 'vitest';
import { printError } from './output.js';
import { withProgress } from './progress.js';

const CLEAR = '\x1b[1G\x1b[2K';
const { isTTY } = process.stderr;

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  process.stderr.isTTY = isTTY;
});

/** What reaches standard error during work that handles one post a second. */
async function outputOf(seconds, { isTerminal, atEnd = () => {} }) {
  let output = '';
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => (output += text));
  process.stderr.isTTY = isTerminal;
  await withProgress('Exporting', async (progress) => {
    for (let i = 0; i < seconds; i++) {
      progress(`${i} posts`);
      vi.advanceTimersByTime(1000);
    }
    atEnd();
  });
  vi.advanceTimersByTime(60_000);
  return output;
}

test('says nothing about quick work', async () => {
  expect(await outputOf(1, { isTerminal: false })).toBe('');
});

test('writes a line now and then to a log', async () => {
  expect(await outputOf(8, { isTerminal: false })).toBe(
    'Exporting: 1 posts (2 s)\nExporting: 6 posts (7 s)\n',
  );
});

test('rewrites one line on a terminal, and takes it away at the end', async () => {
  const output = await outputOf(3, { isTerminal: true });
  expect(output).toContain(`${CLEAR}Exporting: 2 posts (3 s)`);
  expect([output.includes('\n'), output.endsWith(CLEAR)]).toEqual([false, true]);
});

test('does not run a message into that line', async () => {
  const output = await outputOf(1, { isTerminal: true, atEnd: () => printError('A warning') });
  expect(output.split(CLEAR).at(-1)).toBe('A warning\n');
});
