export { withMarkdownFolder, type MarkdownFolderOptions } from './notes/markdown-folder.js';
