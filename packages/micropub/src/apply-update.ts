import { isDeepStrictEqual } from 'node:util';
import { isTag, tagKey } from '#core/notes';
import { textOf, valuesOf, withValues, type Properties } from '#core/properties';
import type { Update } from './parse-request.js';

/** The properties after a Micropub update's `replace`, `add` and `delete`. */
export function applyUpdate(properties: Properties, update: Update): Properties {
  const result = new Map(Object.entries({ ...properties, ...update.replace }));
  for (const [name, values] of Object.entries(update.add)) {
    // These hold one value, so adding one replaces it.
    const kept = /^(published|updated|post-status|visibility)$/.test(name) ? [] : (result.get(name) ?? []);
    result.set(name, [...kept, ...values]);
  }
  for (const [name, values] of result) {
    const unwanted = valuesOf(update.deleteValues, name).map((value) => comparable(name, value));
    const isUnwanted = (value: unknown): boolean => {
      const whole = comparable(name, value);
      const text = textOf(value);
      // A photo is named by its URL, whether or not it has alt text.
      return unwanted.some((other) => other === text || isDeepStrictEqual(other, whole));
    };
    const kept = values.filter((value) => !isUnwanted(value));
    result.set(name, update.deleteProperties.includes(name) ? [] : kept);
  }
  return withValues({}, Object.fromEntries(result));
}

function comparable(name: string, value: unknown): unknown {
  return name === 'category' && isTag(value) ? tagKey(value) : value;
}
