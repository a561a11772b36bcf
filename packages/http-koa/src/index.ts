// The site, composed. These are the parts that the command needs.
export { FirstRun } from './auth/first-run.js';
export { isServerRunning, registerServer } from './composition/background-jobs.js';
export { compose, type Composition } from './composition/compose.js';
export { Container, type Needs, type Parts } from './composition/container.js';
export { checkMaySend } from './composition/dispatching.js';
export { EXPORT_NEEDS } from './composition/export-needs.js';
export { FediverseSwitch } from './composition/fediverse.js';
export { IMPORT_NEEDS } from './composition/import-needs.js';
export { openBlobs, openStorage } from './composition/open-storage.js';
export { openPublisher, staticSourceOf } from './composition/static-copy.js';
export { BLOBS, FOLDER_SYNC, HTTP, SETTINGS, STORAGE, SYNDICATORS } from './composition/tokens.js';
export { startSite } from './site.js';
