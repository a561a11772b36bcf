import { invalid, quote } from '#core/errors';
import { oneOf } from '#core/notes';
import { asList, isObject, valuesOf, type Properties } from '#core/properties';
import { nestFields, type Fields } from '#http';

export interface Update {
  replace: Properties;
  add: Properties;
  deleteValues: Properties;
  deleteProperties: string[];
}

export type MicropubRequest =
  | { action: 'create'; type: string; properties: Properties }
  | ({ action: 'update'; url: string } & Update)
  | { action: 'delete' | 'undelete'; url: string };

const ACTIONS = ['create', 'update', 'delete', 'undelete'] as const;

export function parseForm(fields: Fields): MicropubRequest {
  const { h, action, 'mp-action': oldAction, ...rest } = nestFields(fields);
  const verb = (action ?? oldAction)?.[0] || 'create';
  if (verb === 'create') return parseJson({ type: typeOfForm(h?.[0]), properties: rest });
  const { url, replace, add, delete: remove } = rest;
  return parseJson({
    action: verb,
    url,
    replace: replace?.[0],
    add: add?.[0],
    delete: isObject(remove?.[0]) ? remove[0] : remove,
  });
}

export function parseJson(body: unknown): MicropubRequest {
  if (!isObject(body)) throw invalid('The JSON body must be an object.');
  const action = oneOf(ACTIONS, asList(body.action ?? 'create')[0], 'The action');
  if (action === 'create') return parseCreate(body);
  const [url] = asList(body.url);
  if (typeof url !== 'string' || !url) throw invalid(`To ${action} a post, give its url.`);
  return action === 'update' ? { action, url, ...parseUpdate(body) } : { action, url };
}

function typeOfForm(h: unknown): unknown {
  return typeof h === 'string' ? `h-${h.replace(/^h-/, '') || 'entry'}` : h;
}

function parseCreate(body: Record<string, unknown>): MicropubRequest {
  const [type, ...otherTypes] = asList(body.type ?? 'h-entry');
  if (typeof type !== 'string' || otherTypes.length > 0) {
    throw invalid(`A post has one type, such as h-entry, not ${quote(body.type)}.`);
  }
  if (valuesOf(body, 'children').length > 0) throw invalid('A post cannot have children. Use a property.');
  // Some apps put these beside the properties instead of among them.
  const beside = Object.entries(body).filter(([name]) => /^(mp-.*|post-status|visibility)$/.test(name));
  const properties = {
    ...toProperties(Object.fromEntries(beside), 'mp-'),
    ...toProperties(body.properties, 'properties'),
  };
  if (Object.keys(properties).join() === 'url') throw invalid('The request has a url but no action.');
  return { action: 'create', type, properties };
}

function parseUpdate(body: Record<string, unknown>): Update {
  if ([body.replace, body.add, body.delete].every((part) => part === undefined)) {
    throw invalid('An update needs replace, add or delete.');
  }
  const names = isObject(body.delete) ? [] : asList(body.delete ?? []);
  if (!names.every((name) => typeof name === 'string')) {
    throw invalid('delete must be a list of property names, or an object of the values to remove.');
  }
  return {
    replace: toProperties(body.replace ?? {}, 'replace'),
    add: toProperties(body.add ?? {}, 'add'),
    deleteValues: isObject(body.delete) ? toProperties(body.delete, 'delete') : {},
    deleteProperties: names.map(nameOf),
  };
}

/** Reads an object of properties. A bare value becomes a list of one, and an empty one is absent. */
function toProperties(object: unknown, what: string): Properties {
  // PHP writes an empty object as an empty list.
  if (Array.isArray(object) && object.length === 0) return {};
  if (!isObject(object)) throw invalid(`${what} must be an object with a list of values for each property.`);
  const properties = new Map<string, unknown[]>();
  for (const [key, values] of Object.entries(object)) {
    const name = nameOf(key);
    if (name !== 'access_token') properties.set(name, [...(properties.get(name) ?? []), ...asList(values)]);
  }
  const named = Object.fromEntries(properties);
  const entries = Object.entries({ ...named, ...photosWithAlt(named) });
  return Object.fromEntries(
    entries.map(([name, values]) => [name, values.filter((value) => value !== '' && value !== null)]),
  );
}

/** Some apps write a form's `category[]` in JSON too. */
function nameOf(key: string): string {
  return key.replace(/(?<=.)\[\]$/, '').replace(/^mp-(?=post-status$|visibility$)/, '');
}

function photosWithAlt(object: object): Properties {
  const alts = valuesOf(object, 'mp-photo-alt');
  if (alts.length === 0 || !('photo' in object)) return {};
  const withAlt = (value: unknown, i: number): unknown =>
    value && typeof value === 'string' && alts[i] ? { value, alt: alts[i] } : value;
  return { photo: asList(object.photo).map(withAlt) };
}
