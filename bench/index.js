// Usage: npm run bench [-- names]. Needs Linux and wrk.
import { fediverse } from './fediverse.js';
import { growth } from './growth.js';
import { creates, pages } from './load.js';
import { photos } from './photos.js';
import { imports, memory, scale } from './scale.js';
import { strangers } from './strangers.js';
import { uncached } from './uncached.js';
import { upload } from './upload.js';

const BENCHMARKS = {
  pages,
  creates,
  uncached,
  photos,
  upload,
  growth,
  imports,
  scale,
  memory,
  strangers,
  fediverse,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!names.every((name) => name in BENCHMARKS))
  throw new Error(`Choose from ${Object.keys(BENCHMARKS).join(', ')}.`);
for (const name of names) await BENCHMARKS[name]();
