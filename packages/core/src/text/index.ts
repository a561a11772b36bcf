// Reading text as people save and type it.
export { checkWindows1252, decodeText, encodingOf, peekText } from './decode-text.js';
export { toFlag } from './flag.js';
