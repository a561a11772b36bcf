import { MemoryBlobStore } from '#core/media/memory-blob-store';
import { blobStoreContract, storageContract } from 'starpunk/testing';
import { test } from 'vitest';
import { memoryStorage } from './memory-storage.js';

storageContract(test, memoryStorage);
blobStoreContract(test, () => new MemoryBlobStore(Date.now));
