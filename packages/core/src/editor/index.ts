// What the browser's editor does to a note, apart from HTTP and HTML.
export { attach } from './attachment-form.js';
export { NoteEditor, type EditorState, type EditorValues } from './note-editor.js';
export { fieldChanges, textChanges } from './version-changes.js';
