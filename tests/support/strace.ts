import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { onTestFinished } from 'vitest';
import { loopbackOnly } from '../../bench/loopback-only.js';

/** Without strace its tests are skipped, except in CI. */
export const lacksStrace = spawnSync('strace', ['-V']).status !== 0 && !process.env.CI;

/** The calls that change or flush files. strace passes over one with a `?` if this processor lacks it. */
const CALLS =
  `?open openat write writev pwrite64 pwritev copy_file_range ftruncate fsync fdatasync ?mkdir mkdirat
  ?rename ?renameat renameat2 ?link linkat ?unlink unlinkat ?rmdir`.split(/\s+/);

const OPTIONS = [
  // Makes the program itself our child, so that it gets our signals.
  '--daemonize',
  '--follow-forks',
  '--seccomp-bpf',
  '--quiet=all',
  '--signal=none',
  '--decode-fds=path',
  '--strings-in-hex=all',
  '--string-limit=10000000',
  '--output-append-mode',
  `--trace=${CALLS.join(',')}`,
];

/** Runs Node under strace, which adds to the file `trace`. `ended` resolves with the exit code once that is whole. */
export function traceNode(trace, args, { cwd, env }) {
  const child = spawn('strace', [...OPTIONS, `--output=${trace}`, process.execPath, ...args], {
    cwd,
    // With io_uring, strace would not see the writes.
    env: loopbackOnly({ PATH: process.env.PATH, UV_USE_IO_URING: '0', ...env }),
  });
  onTestFinished(() => child.kill('SIGKILL'));
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed)) child[name].on('data', (chunk) => (printed[name] += chunk));
  return { child, printed, ended: once(child, 'close').then(([code]) => code) };
}

/**
 * The calls that succeeded, in the order in which they ended. Calls of several threads overlap, so `began` counts
 * the calls that had ended when this one began.
 */
export async function readTrace(trace) {
  const calls = [];
  const unfinished = new Map();
  for (const line of (await readFile(trace, 'latin1')).split('\n')) {
    const [, thread, text = ''] = /^(\d+) +(.*)/.exec(line) ?? [];
    if (text.endsWith(' <unfinished ...>')) {
      unfinished.set(thread, { start: text.replace(' <unfinished ...>', ''), began: calls.length });
      continue;
    }
    const { start, began } = text.startsWith('<...')
      ? unfinished.get(thread)
      : { start: '', began: calls.length };
    const whole = start + text.replace(/^<\.\.\. \w+ resumed>/, '');
    const [, name, args, result] = /^(\w+)\((.*)\) += (\d+)/.exec(whole) ?? [];
    if (name) calls.push({ name, began, result: Number(result), ...parseArguments(args) });
  }
  return calls;
}

/** Strings and paths are all in hex, so no comma, quote or bracket is part of one. */
function parseArguments(text) {
  const decode = (hex) => Buffer.from(hex.replaceAll('\\x', ''), 'hex');
  return {
    args: text.split(', '),
    strings: [...text.matchAll(/"([^"]*)"/g)].map(([, hex]) => decode(hex)),
    descriptors: [...text.matchAll(/(\w+)<([^>]*)>/g)].map(([, number, hex]) => ({
      number: Number(number),
      path: decode(hex).toString(),
    })),
  };
}
