import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../bench/free-port.js';
import { clientOf } from './client.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/src/main.js', import.meta.url));

/** Runs the built `starpunk` command in a folder, whose `data` is then the data folder. */
export function starpunk(cwd, args, env = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, [MAIN, ...args], { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

export { freePort };

/** Starts `starpunk serve` as a process of its own, killed when the test ends. */
export async function serve(cwd, settings = {}, wrapper = []) {
  const env = { PORT: await freePort(), ...settings };
  const [program, ...args] = [...wrapper, process.execPath, MAIN, 'serve'];
  const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  const stop = async (signal = 'SIGKILL') => (child.kill(signal), (await exited)[0]);
  onTestFinished(() => stop());
  let output = '';
  child.stderr.on('data', (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 30_000 }).toContain('StarPunk is at');

  const url = `http://localhost:${env.PORT}/`;
  const token = (
    await starpunk(cwd, ['token', 'create', '--scope', 'create update delete'], env)
  ).stdout.trim();
  return { url, pid: child.pid, env, token, stop, output: () => output, ...clientOf(url, token) };
}
