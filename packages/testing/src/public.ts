// The entry point `starpunk/testing`. Whatever is exported here has to keep working for good.
export { sessionStoreContract, tokenStoreContract } from './access-store-contracts.js';
export { blobStoreContract } from './blob-store-contract.js';
export type { OpenStorage, Test } from './contract.js';
export { storageContract } from './storage-contract.js';
