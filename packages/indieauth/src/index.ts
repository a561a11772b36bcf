export type { Grant } from '#core/access/grant';
export { StarPunkError } from '#core/errors';
export { TokenGuard } from './token-guard.js';
