// Notes: the one way to write them, the one rule for who sees them, and the port that stores them.
export { aliasKey } from './aliases.js';
export { createAs, updateAs } from './app-writes.js';
export { attachmentOf, attachmentsOf, type Attachment } from './attachments.js';
export { positionAt } from './cursor.js';
export { everyNote } from './every-note.js';
export { hidesSomething, keepHidden, showsMore } from './exposure.js';
export { findByUrl } from './find-by-url.js';
export { forwardingStore } from './forwarding-store.js';
export { headlineOf, namingWordsOf, subjectNameOf } from './headline.js';
export { MemoryNoteStore } from './memory-note-store.js';
export { distinctVersions, isSameNote, type NoteHistory, type NoteVersion } from './note-history.js';
export {
  fileKey,
  indexNote,
  originKey,
  positionOf,
  slugKey,
  trashPath,
  type NoteIndex,
} from './note-index.js';
export { applyInput, newNote, oneOf, type NoteInput } from './note-input.js';
export {
  notDeleted,
  NoteReader,
  type MonthCount,
  type Page,
  type PageRequest,
  type Selection,
} from './note-reader.js';
export {
  checkVersion,
  NoteService,
  type NoteChange,
  type NoteListener,
  type NoteServiceOptions,
  type Provenance,
} from './note-service.js';
export { SELECTIONS, stateOf, type NoteState } from './note-state.js';
export {
  SEARCH_POOL,
  type LabelCount,
  type NoteFilter,
  type NoteQuery,
  type NoteStore,
  type Position,
  type SearchQuery,
} from './note-store.js';
export {
  publishedAt,
  STATUSES,
  titleOf,
  VISIBILITIES,
  type Note,
  type NoteFile,
  type Status,
  type Visibility,
  type Wish,
} from './note.js';
export { hidesPlace, PLACE_PARTS, withoutHiddenPlace } from './places.js';
export {
  POST_TYPES,
  postTypeOf,
  RESPONSE_PROPERTIES,
  responseTargets,
  targetOf,
  type PostType,
} from './post-type.js';
export { searchTermsOf, withSearchTerms, type SearchTerms } from './search-terms.js';
export { searchableText } from './searchable-text.js';
export { chosenSlug, derivedSlug, isReserved, pageSlugIn, withSuffix } from './slug.js';
export { findTag, MAX_TAG_LENGTH, TagService, type TagInUse, type TagRename } from './tag-service.js';
export { isTag, tagKey, tagsOf, type Tag } from './tags.js';
export { headingOf, leadOf, titleLineOf } from './titles.js';
export { isListed, isOpen, isPublic, seesHidden, type Viewer } from './visibility.js';
export type { WishMaker } from './wish.js';
