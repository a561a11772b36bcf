import { StarPunkError } from '#core/errors';

const TROUBLE: Record<string, string> = {
  ENOSPC: 'The disk is full.',
  EDQUOT: 'The disk quota is used up.',
  EFBIG: 'The disk takes no file this large.',
  EROFS: 'The disk is read-only.',
  EACCES: 'The server may not write to its data folder.',
  EPERM: 'The server may not write to its data folder.',
  ENOTDIR: 'A file stands where a folder should be in the data folder.',
  EIO: 'The disk failed.',
};

/** Mutex a fault that the owner can mend into an error that says so. */
export function explainDiskTrouble(cause: unknown): unknown {
  const trouble = TROUBLE[(cause as NodeJS.ErrnoException).code ?? ''];
  return trouble
    ? new StarPunkError('temporarily_unavailable', `${trouble} Nothing was saved.`, { cause })
    : cause;
}
