/** Microformats properties: each name has a list of values, and a value is any JSON. */
export type Properties = Record<string, unknown[]>;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}

/**
 * A property's values, always as a list. It is safe for names such as `constructor`, and for nested items that
 * leave out the lists.
 */
export function valuesOf(properties: unknown, name: string): unknown[] {
  return isObject(properties) && Object.hasOwn(properties, name) ? asList(properties[name]) : [];
}

/** A value's text, whether it is plain or an object with a `value`. */
export function textOf(value: unknown): string | undefined {
  const text = isObject(value) ? value.value : value;
  return typeof text === 'string' || typeof text === 'number' ? String(text) : undefined;
}

/** A copy with some properties replaced. One that is left without values is removed. */
export function withValues(properties: Properties, changes: Properties): Properties {
  return Object.fromEntries(Object.entries({ ...properties, ...changes }).filter(([, v]) => v.length > 0));
}

/** The absolute URL for a reference, if it is an HTTP one and so safe to link to. */
export function httpUrl(reference: string | undefined, base?: string): string | undefined {
  const url = reference?.trim() ? URL.parse(reference, base) : null;
  return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
}
