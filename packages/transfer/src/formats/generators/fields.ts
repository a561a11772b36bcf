// Looking things up in front matter and settings, whatever the case and the separators of their keys.
import { asList, isObject, textOf } from '#core/properties';
import { toFlag } from '#core/text';

export type Fields = Record<string, unknown>;

export function plainKey(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, '');
}

/** The value at a path of keys, such as `markup.goldmark`. */
export function valueAt(fields: unknown, path: string): unknown {
  let value = fields;
  for (const key of path.split('.').map(plainKey)) {
    value = isObject(value)
      ? Object.entries(value).findLast(([name]) => plainKey(name) === key)?.[1]
      : undefined;
  }
  return value;
}

export function textAt(fields: unknown, path: string): string | undefined {
  return textOf(valueAt(fields, path))?.trim() || undefined;
}

export function flagAt(fields: unknown, path: string): boolean | undefined {
  return toFlag(valueAt(fields, path));
}

export function textsAt(fields: unknown, path: string): string[] {
  return asList(valueAt(fields, path)).flatMap((value) => textOf(value)?.trim() || []);
}

export function fieldsAt(fields: unknown, path: string): Fields {
  const value = valueAt(fields, path);
  return isObject(value) ? value : {};
}

/** Several sets of fields as one. The later ones win. */
export function merged(layers: Fields[]): Fields {
  const entries = layers.flatMap((layer) => Object.entries(layer));
  return Object.fromEntries(new Map(entries.map((entry) => [plainKey(entry[0]), entry])).values());
}

/** The fields whose plain keys pass a test. */
export function fieldsWhere<T>(
  fields: Record<string, T>,
  isKept: (key: string) => boolean,
): Record<string, T> {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => isKept(plainKey(name))));
}
