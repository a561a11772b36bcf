// Moving notes in and out: import, export and the move between storages.
export { writeFolder, writeZip, writeZipFile } from './export-writers.js';
export { exportSite } from './export.js';
export { importSource } from './import/importer.js';
export { forgetImported } from './import/ledger.js';
export { ImportReport } from './import/report.js';
export { describeUndo, undoImport } from './import/undo.js';
export { UploadedImport } from './import/uploaded-import.js';
export { copySite, isSameStorage, verifyCopy } from './move.js';
