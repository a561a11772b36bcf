import { setFlagsFromString } from 'node:v8';

// V8 sizes its heap by the machine's memory, and would let a busy site grow to twice what it needs.
setFlagsFromString('--semi-space-growth-factor=1');
setFlagsFromString('--heap-growing-percent=30');
