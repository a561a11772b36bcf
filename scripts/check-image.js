// Runs the Dockerfile's steps in a scratch folder and starts the result, for a machine without a Docker engine.
// It uses this machine's Node and npm in place of the base image's. Usage: node scripts/check-image.js
import assert from 'node:assert/strict';
import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../bench/free-port.js';
import { ROOT } from './build-state.js';

const scratch = mkdtempSync(join(tmpdir(), 'starpunk-image-'));
const stages = [];

const linesOf = (file) =>
  readFileSync(join(ROOT, file), 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'));

/** Moves the absolute paths in a text into a stage's folder. */
const within = ({ root }, text) => text.replace(/(?<=^|[\s=])\//g, `${root}/`);

/** Copies what .dockerignore lets through. It leaves out everything, and then names what to keep. */
function copyContext(to) {
  const kept = linesOf('.dockerignore').filter((line) => line.startsWith('!'));
  const patterns = kept.map(
    (line) => new RegExp(`^${line.slice(1).replaceAll('.', '\\.').replaceAll('*', '.*')}$`),
  );
  for (const name of readdirSync(ROOT)) {
    if (patterns.some((pattern) => pattern.test(name)))
      cpSync(join(ROOT, name), join(to, name), { recursive: true });
  }
}

const INSTRUCTIONS = {
  FROM(_, text) {
    const root = join(scratch, String(stages.length));
    const bin = join(root, 'usr/local/bin');
    mkdirSync(bin, { recursive: true });
    stages.push({
      name: / AS (\w+)/.exec(text)?.[1],
      root,
      cwd: root,
      env: { PATH: `${bin}:${dirname(process.execPath)}` },
    });
  },
  WORKDIR(stage, path) {
    stage.cwd = within(stage, path);
    mkdirSync(stage.cwd, { recursive: true });
  },
  COPY(stage, text) {
    if (text === '. .') return copyContext(stage.cwd);
    const [, name, from, to] = /^--from=(\w+) (\S+) (\S+)$/.exec(text);
    const source = stages.find((earlier) => earlier.name === name);
    cpSync(within(source, from), within(stage, to), { recursive: true, verbatimSymlinks: true });
  },
  RUN(stage, command) {
    // The image's user `node` is whoever runs this.
    const here = within(stage, command).replace('-o node', `-o ${userInfo().username}`);
    execSync(here, { cwd: stage.cwd, stdio: ['ignore', 2, 2] });
  },
  ENV(stage, text) {
    for (const pair of within(stage, text).split(' ')) {
      const [, name, value] = /^(\w+)=(.*)$/.exec(pair);
      stage.env[name] = value;
    }
  },
  CMD(stage, json) {
    stage.command = JSON.parse(json);
  },
  USER() {},
  VOLUME() {},
  EXPOSE() {},
};

async function tryImage({ root, cwd, env: imageEnv, command: [program, ...args] }) {
  const env = { ...imageEnv, HOST: '127.0.0.1', PORT: await freePort() };
  const url = `http://localhost:${env.PORT}/`;
  const server = spawn(program, args, { cwd, env, stdio: ['ignore', 2, 2] });
  const exited = once(server, 'exit');
  try {
    while (!(await fetch(`${url}health`).catch(() => false))) {
      assert.equal(server.exitCode, null, 'The server has ended.');
      await sleep(200);
    }
    const token = execFileSync(program, ['token', 'create'], { cwd, env }).toString().trim();
    const body = new URLSearchParams({ content: 'Hello', access_token: token });
    assert.equal((await fetch(`${url}micropub`, { method: 'POST', body })).status, 201);
    assert.match(await (await fetch(url)).text(), /Hello/);
  } finally {
    server.kill();
  }
  assert.deepEqual(await exited, [0, null]);
  const imports = ['pg', 'aws4fetch', 'sharp'].map((name) => `await import('${name}');`).join('');
  execFileSync('node', ['--input-type=module', '--eval', imports], { cwd: join(root, 'opt/starpunk'), env });
}

try {
  for (const line of linesOf('Dockerfile')) {
    const [, name, text] = /^(\w+) (.*)$/.exec(line);
    assert.ok(Object.hasOwn(INSTRUCTIONS, name), `This script does not know the instruction ${name}.`);
    console.error(line);
    INSTRUCTIONS[name](stages.at(-1), text);
  }
  // The last stage must not lean on the files of an earlier one.
  for (const { root } of stages.slice(0, -1)) rmSync(root, { recursive: true });
  await tryImage(stages.at(-1));
  console.log(
    'The image starts, takes a post, stops cleanly, and has the packages for PostgreSQL and buckets.',
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
