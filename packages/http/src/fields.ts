import { invalid, quote } from '#core/errors';
import { LIMITS } from '#core/limits';
import { isObject, textOf, valuesOf, type Properties } from '#core/properties';

/** A form, a multipart body or a query string, in the order sent. */
export type Fields = [name: string, value: string][];

/** The values sent under one name, and the names in brackets below it. */
class Branch {
  readonly values: string[] = [];
  readonly children = new Map<string, Branch>();
}

/**
 * Gives fields the shape that JSON would have: `a=1`, `a[]=1` and `a[0]=1` are all the list `['1']`, and
 * `photo[value]` with `photo[alt]` is a list of one object.
 */
export function nestFields(fields: Fields): Record<string, unknown[]> {
  const root = new Branch();
  for (const [name, value] of fields) {
    const path = pathOf(name);
    let branch = root;
    for (const [depth, step] of path.entries()) {
      if (step === '' && depth === path.length - 1) break;
      const key = step || slotFor(branch, path[depth + 1] ?? '');
      const child = branch.children.get(key) ?? new Branch();
      branch.children.set(key, child);
      branch = child;
    }
    branch.values.push(value);
  }
  return Object.fromEntries([...root.children].map(([name, branch]) => [name, toList(branch)]));
}

/** The first value of a parameter in a nested query, unless it is empty. */
export function parameter(query: Properties, name: string): string | undefined {
  return textOf(valuesOf(query, name)[0]) || undefined;
}

export function countParameter(query: Properties, name: string): number | undefined {
  const text = parameter(query, name);
  if (text === undefined) return undefined;
  if (!/^\d{1,9}$/.test(text)) throw invalid(`${name} must be a whole number, not ${quote(text)}.`);
  return Number(text);
}

function pathOf(name: string): string[] {
  const start = name.indexOf('[');
  if (start < 1 || !name.endsWith(']')) return [name];
  const steps = name.slice(start + 1, -1).split('][', LIMITS.bodyDepth);
  if (steps.length >= LIMITS.bodyDepth) {
    throw invalid(`The field ${quote(name)} is nested more than ${LIMITS.bodyDepth} levels deep.`);
  }
  return [name.slice(0, start), ...steps];
}

/**
 * The index that empty brackets stand for. In `photo[][value]`, the empty brackets mean the last item until one of
 * its names repeats.
 */
function slotFor(branch: Branch, next: string): string {
  const last = branch.children.size - 1;
  return String(branch.children.get(String(last))?.children.has(next) === false ? last : last + 1);
}

function toList({ values, children }: Branch): unknown[] {
  const isIndex = ([key]: [string, Branch]): boolean => /^\d+$/.test(key);
  const indexed = [...children].filter(isIndex).sort(([a], [b]) => Number(a) - Number(b));
  const named = [...children].filter((child) => !isIndex(child));
  return [...values, ...indexed.flatMap(([, child]) => toList(child)), ...toObjects(named)];
}

function toObjects(named: [string, Branch][]): object[] {
  if (named.length === 0) return [];
  const lists = named.map(([key, child]) => [key, toList(child)] as const);
  const count = lists.find(([key]) => key === 'value')?.[1].length ?? 1;
  if (count > 1) {
    // Parallel lists, as in photo[value][] with photo[alt][].
    const at = (i: number): object =>
      Object.fromEntries(lists.filter(([, list]) => i < list.length).map(([key, list]) => [key, list[i]]));
    return Array.from({ length: Math.max(...lists.map(([, list]) => list.length)) }, (_, i) => at(i));
  }
  return [Object.fromEntries(lists.map(([key, list]) => [key, unwrap(key, list)]))];
}

/**
 * A list of one as its bare value. Inside an item, microformats want lists for its type and for each of its
 * properties, so those stay.
 */
function unwrap(key: string, list: unknown[]): unknown {
  const [first] = list;
  if (key === 'type' || list.length > 1) return list;
  if (key !== 'properties' || !isObject(first)) return first;
  return Object.fromEntries(Object.entries(first).map(([name, value]) => [name, [value].flat()]));
}
