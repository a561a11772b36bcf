import { SECOND } from '#core/clock';
import { MiB } from '#core/limits';
import type { Task } from '#workers';
import type { fitImage } from './fit-image.js';
import type { prepareImage } from './prepare-image.js';
import type { shrinkAvatar } from './shrink-avatar.js';

/** A small file can hold a picture that takes long to decode, and much memory. */
export const SHRINK_AVATAR: Task<typeof shrinkAvatar> = {
  module: '#media/shrink-avatar',
  name: 'shrinkAvatar',
  description: 'Shrinking the avatar',
  lane: { timeLimitMs: 5 * SECOND, memoryLimitMiB: 256 },
};

/** If the memory runs out, here or on the machine, only this upload fails. */
export const PREPARE_IMAGE: Task<typeof prepareImage> = {
  module: '#media/prepare-image',
  name: 'prepareImage',
  description: 'Preparing the picture',
  lane: {
    timeLimitMs: 180 * SECOND,
    memoryLimitMiB: 1536,
    // See mallopt(3). Without these, glibc keeps the large blocks that each step has freed, and each thread's apart.
    environment: { MALLOC_MMAP_THRESHOLD_: String(MiB), MALLOC_ARENA_MAX: '2' },
  },
};

export const FIT_IMAGE: Task<typeof fitImage> = {
  module: '#media/fit-image',
  name: 'fitImage',
  description: 'Making the picture fit',
  lane: PREPARE_IMAGE.lane,
};
