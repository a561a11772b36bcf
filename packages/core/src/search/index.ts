// Cutting texts and queries into search terms.
export { highlight } from './highlight.js';
export { parseQuery, termsOf } from './terms.js';
