import { storageContract } from 'starpunk/testing';
import { test } from 'vitest';
import { memoryStorage } from './storage.js';

storageContract(test, memoryStorage);
