import { parentPort, workerData } from 'node:worker_threads';
import decode from 'heic-decode';
import type { Pixels } from './heic.js';

const pixels: Pixels = await decode({ buffer: workerData as Uint8Array });
parentPort?.postMessage(pixels, [pixels.data.buffer as ArrayBuffer]);
