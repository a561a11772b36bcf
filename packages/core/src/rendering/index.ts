// A note's text as safe HTML or as plain text.
export { addressesIn } from './addresses.js';
export { markupOf } from './content-type.js';
export { effortOf, FORMATS, MAX_EFFORT_AT_ONCE, type Content, type Format } from './content.js';
export { MATHML_ATTRIBUTES, MATHML_ELEMENTS } from './elements.js';
export { escapeHtml } from './escape-html.js';
export { OPENING_LENGTH, openingOf, openingText } from './opening.js';
export { asPlainText, parseContent, takeFirstLine, type ParsedContent } from './parse-content.js';
export { excerpt, oneLine, paragraphText, plainText } from './plain-text.js';
export { referencesIn, type References } from './references.js';
export { startOf } from './start-of.js';
export { cleanSvg } from './svg.js';
export { elementsIn, hasClass, textIn, type Element } from './tree.js';
export { ENGLISH_WORDS } from './words.js';
export { writeHtml, type Embellishments } from './write-html.js';
