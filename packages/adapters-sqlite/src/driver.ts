import { createRequire } from 'node:module';
import { hasCode, messageOf } from '#core/errors';

export type Driver = 'sqlite3' | 'better-sqlite3';

/**
 * Throws an error that says what to do if the driver's native binary cannot be loaded. npm 12 installs a package
 * without its binary unless the package's install script is allowed, and knex would only print a stack trace.
 */
export function checkDriver(driver: Driver): void {
  try {
    loadBinary(driver);
  } catch (cause) {
    if (messageOf(cause).startsWith('Could not locate the bindings file')) {
      throw new Error(missingBinaryMessage(driver), { cause });
    }
    if (hasCode(cause, 'ERR_DLOPEN_FAILED')) {
      const message = `The binary of ${driver} is damaged, or was built for another system or version of Node.`;
      throw new Error(`${message} Run: npm rebuild ${driver}`, { cause });
    }
    throw cause;
  }
}

function loadBinary(driver: Driver): void {
  const exported: unknown = createRequire(import.meta.url)(driver);
  if (driver === 'sqlite3') return;
  // better-sqlite3 loads its binary with the first database.
  const Database = exported as new (path: string) => { close(): void };
  new Database(':memory:').close();
}

function missingBinaryMessage(driver: Driver): string {
  return `The package ${driver} has no binary, because npm has not run its install script.
In a project, run: npm install-scripts approve --no-allow-scripts-pin ${driver} && npm rebuild ${driver}
For a global install, run: npm rebuild --global --allow-scripts=${driver} ${driver}
Before npm 12, the rebuild alone is enough, with --ignore-scripts=false.`;
}
