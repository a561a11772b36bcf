// Runs the site with source maps, and starts it again whenever the source or an asset changes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, watch } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { readJson, ROOT, STAMP } from './build-state.js';

const COMMAND = join(ROOT, readJson('package.json').bin.starpunk);
const ASSETS = join(ROOT, 'packages/views/assets');
/** An editor's save comes as several events. */
const SETTLE_MS = 100;

let server;
let restartTimer;
let lastRestart = Promise.resolve();

async function stopServer() {
  // `kill` is false if the server has ended by itself, as it does on a wrong setting.
  if (server?.kill()) await once(server, 'exit');
}

async function restartServer() {
  await stopServer();
  server = spawn(process.execPath, ['--enable-source-maps', COMMAND, 'serve'], { stdio: 'inherit' });
}

function restartSoon() {
  clearTimeout(restartTimer);
  restartTimer = setTimeout(() => {
    lastRestart = lastRestart.then(restartServer);
  }, SETTLE_MS);
}

/** Compiles as `tsc --watch` does. `node --watch` cannot tell when a compilation has ended, and this can. */
function watchSource() {
  const options = { inlineSourceMap: true, preserveWatchOutput: true };
  const host = ts.createWatchCompilerHost(join(ROOT, 'tsconfig.json'), options, ts.sys);
  const emitAndReport = host.afterProgramCreate;
  host.afterProgramCreate = (program) => {
    // dist/ is no longer what `npm run build` wrote, so the next `npm start` has to build again.
    rmSync(STAMP, { force: true });
    emitAndReport(program);
    restartSoon();
  };
  ts.createWatchProgram(host);
}

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, async () => {
    clearTimeout(restartTimer);
    await lastRestart;
    await stopServer();
    process.exit();
  });
}
watch(ASSETS, restartSoon);
watchSource();
