import { setFlagsFromString } from 'node:v8';

const START_MS = 5000;

// V8 sizes its heap by the machine's memory, and would let a busy site grow to twice what it needs.
setFlagsFromString('--heap-growing-percent=30');
// Loading the libraries would also blow up the young generation, which only real traffic has a use for.
setFlagsFromString('--semi-space-growth-factor=1');
setTimeout(() => setFlagsFromString('--semi-space-growth-factor=2'), START_MS).unref();
