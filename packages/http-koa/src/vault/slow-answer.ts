import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '#core/clock';
import type { Context } from 'koa';

/**
 * Answers with the JSON of work that can take minutes, such as hashing a whole snapshot. Until the result is there it
 * sends a space now and then, which JSON allows and which keeps proxies and clients from giving up.
 */
export async function answerSlowly(
  ctx: Context,
  work: Promise<object>,
  intervalMs = 10 * SECOND,
): Promise<void> {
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

  const quickResult = await resultOrNothing();
  ctx.type = 'json';
  ctx.set('X-Accel-Buffering', 'no');
  ctx.body = quickResult ?? Readable.from(spacesThenResult());
}
