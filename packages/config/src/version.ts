import { createRequire } from 'node:module';

const packageJson = createRequire(import.meta.url)('#package.json') as { version: string };

/** The version of StarPunk that is running. */
export const VERSION = packageJson.version;
