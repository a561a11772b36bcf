import { StarPunkError } from '#core/errors';

const MESSAGE_BY_CODE: Record<string, string> = {
  ENOSPC: 'The disk is full.',
  EDQUOT: 'The disk quota is used up.',
  EFBIG: 'The disk takes no file this large.',
  EROFS: 'The disk is read-only.',
  EACCES: 'The server may not write to its data folder.',
  EPERM: 'The server may not write to its data folder.',
  ENOTDIR: 'A file stands where a folder should be in the data folder.',
  EIO: 'The disk failed.',
};

/** Turns a disk error that the owner can fix, such as a full disk, into an error that says so. */
export function explainDiskError(cause: unknown): unknown {
  const message = MESSAGE_BY_CODE[(cause as NodeJS.ErrnoException).code ?? ''];
  return message
    ? new StarPunkError('temporarily_unavailable', `${message} Nothing was saved.`, { cause })
    : cause;
}
