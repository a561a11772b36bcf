// The entry point `starpunk/core`. Whatever is exported here has to keep working for good.
export { SessionService, TokenService } from '#core/access';
export { StarPunkError } from '#core/errors';
export { MemoryBlobStore } from '#core/media';
export { indexNote, NoteService } from '#core/notes';
export { renderContent } from '#core/render-content';
export { escapeHtml } from '#core/rendering';
export { memoryStorage } from '#core/storage';

// The ports, and the types that the signatures of all these lead to.
export type {
  Grant,
  Session,
  SessionServiceOptions,
  SessionStore,
  Token,
  TokenServiceOptions,
  TokenStore,
  TokenVerifier,
} from '#core/access';
export type { Clock } from '#core/clock';
export type { ErrorCode } from '#core/errors';
export type { HttpClient, HttpRequest, HttpResponse } from '#core/http-client';
export type { Log } from '#core/log';
export type { BlobStore, ByteRange, Bytes, StoredBlob } from '#core/media';
export type {
  LabelCount,
  MonthCount,
  Note,
  NoteChange,
  NoteFile,
  NoteFilter,
  NoteHistory,
  NoteIndex,
  NoteInput,
  NoteListener,
  NoteQuery,
  NoteReader,
  NoteServiceOptions,
  NoteStore,
  NoteVersion,
  Page,
  PageRequest,
  Position,
  PostType,
  Provenance,
  SearchQuery,
  Selection,
  Status,
  Tag,
  Viewer,
  Visibility,
  Wish,
} from '#core/notes';
export type { Properties } from '#core/properties';
export type { Crosspost, CrosspostPhoto, Syndicator } from '#core/publishing';
export type { Records, RecordStore } from '#core/records';
export type { Content, Embellishments, Format } from '#core/rendering';
export type { FolderProblem, FolderSync, FolderSyncOptions, LiveFolder, Storage } from '#core/storage';
