// Takes the metadata out of a picture's bytes, without decoding it.
export { cleanInlineAddress, cleanInlinePictures } from './inline-pictures.js';
export { stripGif, stripPng, stripWebp } from './strip-chunks.js';
export { stripJpeg, withIccProfile } from './strip-jpeg.js';
