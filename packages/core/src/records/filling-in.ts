// For a record whose fields an import may fill in, and take back.
import { isDeepStrictEqual } from 'node:util';

/** The offered fields for which the record has no value. */
export function notYetIn<T extends object>(record: T, offered: T): Partial<T> {
  const entries = Object.entries(offered).filter(
    ([name, value]) => value !== undefined && record[name as keyof T] === undefined,
  );
  return Object.fromEntries(entries) as Partial<T>;
}

/** The record without the fields that have the same value as in `filled`. */
export function withoutSame<T extends object>(record: T, filled: T): Partial<T> {
  const entries = Object.entries(record).filter(
    ([name, value]) => !isDeepStrictEqual(value, filled[name as keyof T]),
  );
  return Object.fromEntries(entries) as Partial<T>;
}
