import { execFile } from 'node:child_process';
import { loopbackOnly } from '../../bench/loopback-only.js';

/** Runs Node with no environment but `env`. Resolves with its exit code and output. The promise has the `child`. */
export function node(args, { cwd, env } = {}) {
  let child;
  const ended = new Promise((resolve) => {
    child = execFile(process.execPath, args, { cwd, env: loopbackOnly(env) }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
  return Object.assign(ended, { child });
}
