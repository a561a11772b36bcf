import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../../tests/support/folders.js';
import { makeFolder } from './durable.js';

test.each(['b', 'b/', './b', 'b/c/d', 'b//c/', 'b/.', 'b/../c', '../b', '.', '..'])(
  'makes the folder %s, and comes to an end',
  async (path) => {
    const before = process.cwd();
    const home = resolve(await temporaryFolder(), 'home');
    await makeFolder(home);
    process.chdir(home);
    onTestFinished(() => process.chdir(before));

    await makeFolder(path);
    expect((await stat(resolve(path))).mode & 0o40777).toBe(0o40700);
  },
  10_000,
);
