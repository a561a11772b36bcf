// What the browser's editor does to a note, apart from HTTP and HTML.
export { attach, moveAttachment } from './attachment-form.js';
export { Autosaves, type ListedVersion } from './autosaves.js';
export { DraftSlugs } from './draft-slugs.js';
export { formIdOf, type EditorValues } from './editor-form.js';
export { FormLog } from './form-log.js';
export type { Saved } from './form-saver.js';
export { newFormId, NoteEditor, type EditorState } from './note-editor.js';
export { toDateField } from './note-form.js';
export { linkIn } from './response-form.js';
export { SecretLinks } from './secret-links.js';
export { fieldChanges, textChanges } from './version-changes.js';
export { countWords } from './word-count.js';
