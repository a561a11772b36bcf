// A copy is better with its pictures and its thread, but must never be lost over them.
import { HOUR } from '#core/clock';
import { hasCode, messageOf } from '#core/errors';
import type { Crosspost, CrosspostPhoto } from '#core/publishing';
import type { AccountParts } from './account.js';

/** How long a post waits for what the service cannot do just now. */
const PATIENCE = HOUR;

/** Resolves with nothing if the service refuses, or has been failing for too long. `what` names it in the log. */
export async function orWithout<T>(
  what: string,
  post: Crosspost,
  { clock, log }: AccountParts,
  work: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (hasCode(error, 'temporarily_unavailable') && clock() < post.firstTriedAt + PATIENCE) throw error;
    log.warn({ post: post.url }, `${what} is left out of the copy: ${messageOf(error)}`);
    return undefined;
  }
}

/** Uploads the first photos one by one. `upload` resolves with nothing if no version of a photo fits. */
export async function uploadPhotos<Uploaded>(
  post: Crosspost,
  count: number,
  parts: AccountParts,
  upload: (photo: CrosspostPhoto) => Promise<Uploaded | undefined>,
): Promise<Uploaded[]> {
  const uploads: Uploaded[] = [];
  for (const photo of post.photos.slice(0, count)) {
    await orWithout('A picture', post, parts, async () => {
      const uploaded = await upload(photo);
      if (!uploaded) throw new Error('It cannot be made small enough.');
      uploads.push(uploaded);
    });
  }
  return uploads;
}
