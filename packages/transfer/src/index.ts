// Moving notes in and out: import, export, the static build and the move between storages.
export { writeFolder, writeZip, writeZipFile } from './export-writers.js';
export { exportSite } from './export.js';
export { detect } from './import/detect.js';
export { Importer, type Tally } from './import/importer.js';
export { copySite, isSameStorage, verifyCopy } from './move.js';
export { StaticSite } from './static-site.js';
