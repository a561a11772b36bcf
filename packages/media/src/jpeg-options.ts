/** Optimised coding would save a few per cent of the bytes, but holds the whole picture in memory. */
export const JPEG_OPTIONS = { quality: 90, optimiseCoding: false };
