import { HOUR } from '#core/clock';
import { hasCode, messageOf } from '#core/errors';
import type { Crosspost, CrosspostPhoto } from '#core/publishing';
import type { AccountParts } from './account.js';

/** How long a post waits for a picture that the service cannot take just now. */
const PATIENCE = HOUR;

/** Uploads photos one by one. One that the service will not take is left out, so that the post itself arrives. */
export async function uploadPhotos<Uploaded>(
  post: Crosspost,
  count: number,
  { clock, log }: AccountParts,
  upload: (photo: CrosspostPhoto) => Promise<Uploaded | undefined>,
): Promise<Uploaded[]> {
  const uploads: Uploaded[] = [];
  const leaveOut = (reason: string): void =>
    log.warn({ post: post.url }, `A picture is left out of the copy: ${reason}`);
  for (const photo of post.photos.slice(0, count)) {
    try {
      const uploaded = await upload(photo);
      if (uploaded) uploads.push(uploaded);
      else leaveOut('it cannot be made small enough.');
    } catch (error) {
      if (hasCode(error, 'temporarily_unavailable') && clock() < post.firstTriedAt + PATIENCE) throw error;
      leaveOut(messageOf(error));
    }
  }
  return uploads;
}
