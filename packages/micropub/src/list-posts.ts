import { invalid, quote } from '#core/errors';
import {
  oneOf,
  POST_TYPES,
  STATUSES,
  tagKey,
  tagsOf,
  VISIBILITIES,
  type Note,
  type NoteReader,
  type Page,
  type Selection,
} from '#core/notes';
import { isObject, textOf, valuesOf, type Properties } from '#core/properties';
import { countParameter, parameter } from '#http';
import { isPageChannel } from './channels.js';
import { isOfKind, POST_KINDS } from './post-kinds.js';

const MAX_LIMIT = 100;

type Test = (note: Note) => boolean;

/** The posts that `q=source` asks for. Its cursors are ours: `older` leads on through the list, and `newer` back. */
export function listPosts(reader: NoteReader, query: Properties): Promise<Page> {
  const choice = <T extends string>(name: string, choices: readonly T[]): T | undefined => {
    const value = parameter(query, name);
    return value ? oneOf(choices, value, name) : undefined;
  };
  const kind = choice('post-type', POST_KINDS);
  const visibility = choice('visibility', VISIBILITIES);
  const isOldestFirst = choice('order', ['asc', 'desc']) === 'asc';
  const filter = parameter(query, 'filter');
  const tags = valuesOf(query, 'category').flatMap((value) => textOf(value) || []);

  // A store finds notes by one label. Everything else takes a look at each note.
  const selection: Selection = {
    kind: isPageChannel(valuesOf(query, 'mp-channel')) ? 'pages' : undefined,
    status: choice('post-status', STATUSES),
    tag: tags[0],
    postType: tags.length > 0 ? undefined : POST_TYPES.find((type) => type === kind),
  };
  const tests = tags.slice(1).map(hasTag);
  if (kind && !selection.postType) tests.push((note) => isOfKind(note, kind));
  if (visibility) tests.push((note) => note.visibility === visibility);
  if (filter) tests.push(hasWords(filter));

  const limit = Math.min(countParameter(query, 'limit') ?? 20, MAX_LIMIT);
  const offset = countParameter(query, 'offset');
  // Micropub pages run from new to old, so what comes "after" a page is older.
  const before = parameter(query, 'after');
  const after = parameter(query, 'before');
  if (tests.length === 0 && !isOldestFirst) {
    return reader.list({ ...selection, limit, offset, before, after });
  }
  return scan(reader, selection, tests, {
    start: (offset ?? 0) + positionOf(before ?? after),
    limit,
    isOldestFirst,
  });
}

/** Such a list has no index to page through, so its cursors count posts. */
async function scan(
  reader: NoteReader,
  selection: Selection,
  tests: Test[],
  { start, limit, isOldestFirst }: { start: number; limit: number; isOldestFirst: boolean },
): Promise<Page> {
  const end = start + limit;
  const slugs: string[] = [];
  for await (const note of reader.all(selection)) {
    if (tests.every((test) => test(note))) slugs.push(note.slug);
    if (!isOldestFirst && slugs.length > end) break;
  }
  if (isOldestFirst) slugs.reverse();
  return {
    notes: await Promise.all(slugs.slice(start, end).map((slug) => reader.find(slug))),
    older: slugs.length > end ? String(end) : undefined,
    newer: start > 0 ? String(Math.max(0, start - limit)) : undefined,
  };
}

function positionOf(cursor = '0'): number {
  if (!/^\d{1,9}$/.test(cursor)) throw invalid(`${quote(cursor)} is not a paging cursor of this list.`);
  return Number(cursor);
}

function hasTag(spelling: string): Test {
  return (note) => tagsOf(note).some(({ key }) => key === tagKey(spelling));
}

/** Also those within a nested item, such as the name of a book. */
function textsIn(properties: object): (string | undefined)[] {
  return Object.values(properties)
    .flat()
    .flatMap((value) => [
      textOf(value),
      ...(isObject(value) && isObject(value.properties) ? textsIn(value.properties) : []),
    ]);
}

function hasWords(filter: string): Test {
  const words = filter.toLowerCase().split(/\s+/);
  return ({ content, properties }) => {
    const text = [content, ...textsIn(properties)].join(' ').toLowerCase();
    return words.every((word) => text.includes(word));
  };
}
