// Functions for the tests of the worker pool to run.
import { writeFileSync } from 'node:fs';

export const processId = () => process.pid;
export const echo = (...args) => args;
export const hang = () => new Promise(() => {});
export const crash = () => process.kill(process.pid, 'SIGKILL');

export function fail(message) {
  throw new Error(message);
}

/** Keeps its process busy for a minute, after writing that process's id to a file. */
export function spin(file) {
  if (file) writeFileSync(file, String(process.pid));
  const end = Date.now() + 60_000;
  while (Date.now() < end);
}

/** Holds 400 MB, in the JavaScript heap or outside it, and stays busy. */
export function hoard(where) {
  const megabyte = () => (where === 'heap' ? new Array(125_000).fill(0.5) : Buffer.alloc(1e6, 1));
  const held = Array.from({ length: 400 }, megabyte);
  spin();
  return held.length;
}
