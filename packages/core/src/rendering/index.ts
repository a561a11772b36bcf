// A note's text as safe HTML or as plain text.
export { effortOf, FORMATS, MAX_EFFORT_AT_ONCE, type Content, type Format } from './content.js';
export { escapeHtml } from './escape-html.js';
export { OPENING_LENGTH, openingOf, openingText } from './opening.js';
export { asPlainText, parseContent, takeFirstLine, type ParsedContent } from './parse-content.js';
export { excerpt, oneLine, paragraphText, plainText } from './plain-text.js';
export { referencesIn, type References } from './references.js';
export { renderContent } from './render-content.js';
export { startOf } from './start-of.js';
export { cleanSvg } from './svg.js';
export { elementsIn } from './tree.js';
export { writeHtml, type Embellishments } from './write-html.js';
