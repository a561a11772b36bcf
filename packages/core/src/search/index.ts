// Cutting texts and queries into search terms.
export { highlight } from './highlight.js';
export { endsInPrefix, parseQuery, patternOf, type Query } from './query.js';
export { termsOf } from './terms.js';
