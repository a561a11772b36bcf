// Reads other servers' documents as plain JSON. Any value may be a string, an object or a list of those.
import { asList, isObject, valuesOf } from '#core/properties';
import { safeUrl } from '#core/responses';
import { ACTIVITY_STREAMS, PUBLIC, type Json } from './vocabulary.js';

const PUBLIC_NAMES = [PUBLIC, 'as:Public', 'Public'];

/** The first object in a value. Undefined if there is none, as for a mere id. */
export function objectOf(value: unknown): Json | undefined {
  return asList(value).find(isObject);
}

/** The first text in a value, which JSON-LD may have wrapped. */
export function stringOf(value: unknown): string | undefined {
  return asList(value)
    .map((one) => (isObject(one) ? one['@value'] : one))
    .find((one) => typeof one === 'string');
}

/** A text such as `content`, or else its first translation in `contentMap`. */
export function textAt(object: Json, name: string): string | undefined {
  return stringOf(object[name]) || stringOf(Object.values(objectOf(object[`${name}Map`]) ?? {}));
}

/** The ids in a value that are web addresses. They stay as they are spelt, since servers compare them as text. */
export function idsOf(value: unknown): string[] {
  return namesOf(value).filter(isId);
}

export function idOf(value: unknown): string | undefined {
  return idsOf(value)[0];
}

/** Whether an object has one of these types, in the short form or the long one. */
export function hasType(object: Json | undefined, ...wanted: string[]): boolean {
  const types = [...valuesOf(object, 'type'), ...valuesOf(object, '@type')];
  return types.some(
    (type) => typeof type === 'string' && wanted.includes(type.replace(/^(as:|https?:\/\/[^#]*#)/, '')),
  );
}

/** The address in a `url` or an `icon`. Of several links, one to a page wins. */
export function urlOf(value: unknown): string | undefined {
  const values = asList(value);
  const pages = values.filter((one) => isObject(one) && one.mediaType === 'text/html');
  return [...pages, ...values]
    .map((one) =>
      isObject(one)
        ? (stringOf(one.href) ?? stringOf(one.url) ?? stringOf(objectOf(one.url)?.href))
        : stringOf(one),
    )
    .map(safeUrl)
    .find(Boolean);
}

/** Whether a post is addressed to everybody. */
export function isPublic({ to, cc }: Json): boolean {
  return [...namesOf(to), ...namesOf(cc)].some((name) => PUBLIC_NAMES.includes(name));
}

export function isSameOrigin(one: string, other: string): boolean {
  return new URL(one).origin === new URL(other).origin;
}

function namesOf(value: unknown): string[] {
  return asList(value).flatMap(
    (one) => stringOf(isObject(one) ? (one.id ?? one['@id'] ?? one.href) : one) ?? [],
  );
}

function isId(text: string): boolean {
  const isPlain = /^https?:\/\/[^\s\p{C}@/\\]+(\/[^\s\p{C}]*)?$/u.test(text);
  return isPlain && safeUrl(text) !== undefined && !text.startsWith(ACTIVITY_STREAMS);
}
