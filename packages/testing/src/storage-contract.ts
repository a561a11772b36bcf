import { withStorage, type OpenStorage, type Test } from './contract.js';
import { noteStoreContract } from './note-store-contract.js';
import { recordStoreContract } from './record-store-contract.js';

/** Registers the tests that every storage has to pass, with any test runner. */
export function storageContract(test: Test, open: OpenStorage): void {
  const storageTest = withStorage(test, open);
  storageTest('is usable once open', (storage) => storage.ping());
  noteStoreContract(storageTest);
  recordStoreContract(storageTest);
}
