import { textOf } from '#core/properties';

/** Yes or no, as people write them. */
export function toFlag(value: unknown): boolean | undefined {
  const text = typeof value === 'boolean' ? String(value) : (textOf(value)?.trim() ?? '');
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
}
