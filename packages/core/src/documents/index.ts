// Notes as Markdown files with front matter.
export { readDate, readOptionalDate, type DateOptions } from './read-date.js';
export { readFields, type Described } from './read-fields.js';
export { splitFrontMatter, type Document } from './split-front-matter.js';
export { writeDocument } from './write-document.js';
