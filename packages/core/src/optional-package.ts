import { hasCode } from '#core/errors';

/** For `catch`, after loading a package that is not installed with StarPunk. */
export function explainMissing(name: string, purpose: string): (cause: unknown) => never {
  return (cause) => {
    if (!hasCode(cause, 'ERR_MODULE_NOT_FOUND')) throw cause;
    throw new Error(`${purpose} needs a package that is not installed. Run: npm install ${name}`, { cause });
  };
}
