import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '#core/clock';
import type { Reply } from '#http';

/**
 * The JSON of work that can take minutes, such as hashing a whole snapshot. Until the result is there the reply
 * sends a space now and then, which JSON allows and which keeps proxies and clients from giving up.
 */
export async function slowReply(work: Promise<object>, intervalMs = 10 * SECOND): Promise<Reply> {
  const resultOrNothing = (): Promise<object | undefined> =>
    Promise.race([work, sleep(intervalMs, undefined, { ref: false })]);

  async function* spacesThenResult(): AsyncIterable<string> {
    let result: object | undefined;
    while (!result) {
      yield ' ';
      result = await resultOrNothing();
    }
    yield JSON.stringify(result);
  }

  const body = (await resultOrNothing()) ?? Readable.from(spacesThenResult());
  return { status: 200, headers: { 'Content-Type': 'application/json', 'X-Accel-Buffering': 'no' }, body };
}
