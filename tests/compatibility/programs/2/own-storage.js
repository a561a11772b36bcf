// Holds a storage of one's own, and stores for sessions and tokens, to their contracts.
import { test } from 'node:test';
import { sessionStoreContract, storageContract, tokenStoreContract } from 'starpunk/testing';
import { openMyStorage, recordStore } from './my-storage.js';

storageContract(test, openMyStorage);
sessionStoreContract(test, recordStore);
tokenStoreContract(test, recordStore);
