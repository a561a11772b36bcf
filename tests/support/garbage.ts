import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

/** Collects garbage, and gives finalizers the time to run. */
export async function collectGarbage() {
  for (let round = 0; round < 3; round++) {
    await sleep(10);
    gc();
  }
  await sleep(10);
}
