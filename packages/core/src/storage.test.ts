import { blobStoreContract, storageContract } from 'starpunk/testing';
import { test } from 'vitest';
import { MemoryBlobStore } from './media/memory-blob-store.js';
import { memoryStorage } from './storage.js';

storageContract(test, memoryStorage);
blobStoreContract(test, () => new MemoryBlobStore(Date.now));
