import { SECOND } from '#core/clock';
import type { Task } from '#workers';
import type { shrinkAvatar } from './shrink-avatar.js';

/** A small file can hold a picture that takes long to decode, and much memory. */
export const SHRINK_AVATAR: Task<typeof shrinkAvatar> = {
  module: '#media/shrink-avatar',
  name: 'shrinkAvatar',
  description: 'Shrinking the avatar',
  lane: { timeLimitMs: 5 * SECOND, memoryLimitMiB: 256 },
};
