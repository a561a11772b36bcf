// Reading other sites' pages. This can be slow, so a running site does it in workers only.
export { findLinks } from './find-links.js';
export { firstText, firstUrl, hasType, itemsOf, type Item } from './microformats.js';
export { attributeOf, parsePage, type ParsedPage } from './parse-page.js';
