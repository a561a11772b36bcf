// A note's text as safe HTML or as plain text.
export type { Embellishments } from './embellish.js';
export { excerpt, openingText, paragraphText, plainText } from './plain-text.js';
export { imagesIn, linksIn } from './references.js';
export { renderContent } from './render-content.js';
export { escapeHtml, FORMATS, type Content, type Format } from './to-html.js';
