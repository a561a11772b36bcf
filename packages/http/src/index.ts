// The parts of HTTP that need no framework: bodies, bearer tokens, replies and files.
export { BearerAuth, type Sender } from './bearer-auth.js';
export { blobReply, mediaReply } from './blob-reply.js';
export { bodyTooLarge } from './body-limits.js';
export { CORS_HEADERS, PREFLIGHT_HEADERS } from './cors.js';
export { toFetchHandler, type FetchHandler } from './fetch-handler.js';
export { countParameter, nestFields, parameter, type Fields } from './fields.js';
export { isJson, readFormFields, readJson } from './read-body.js';
export {
  describeError,
  failureReply,
  methodNotAllowed,
  toWebResponse,
  writeReply,
  type Failure,
  type Reply,
} from './reply.js';
export { bodyAlreadyRead, bodyOfWebRequest, type RequestBody } from './request-body.js';
