// Reading text as people save and type it.
export { checkWestern, decodeText, encodingOf, peekText } from './decode-text.js';
export { toFlag } from './flag.js';
