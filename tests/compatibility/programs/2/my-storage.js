// A storage of one's own. It keeps its data in maps, where yours would use a database.
import { indexNote, StarPunkError } from 'starpunk/core';

const compare = (a, b) => a.time - b.time || a.id - b.id;
const page = (rows, { limit, offset = 0 }) => rows.slice(offset, offset + limit).map(({ note }) => note);

function noteStore() {
  const rows = new Map();
  let lastId = 0;
  let revision = 0;
  const holderOf = (key) => [...rows.values()].find(({ keys }) => keys.includes(key));
  const select = ({ listed, deleted, status, label, olderThan, newerThan }) =>
    [...rows.values()]
      .filter(
        (row) =>
          !listed ||
          (row.listed && row.time <= listed.at) ||
          (listed.orCreatedBy && row.note.clientId === listed.orCreatedBy),
      )
      .filter(({ note }) => deleted === undefined || deleted === Boolean(note.deleted))
      .filter(({ note }) => !status || note.status === status)
      .filter(({ labels }) => !label || labels.some((own) => own.label === label))
      .filter(
        (row) => (!olderThan || compare(row, olderThan) < 0) && (!newerThan || compare(row, newerThan) > 0),
      )
      .sort((a, b) => compare(b, a));

  return {
    async save(note) {
      // indexNote knows the rules, so a store only files what it is told.
      const row = { ...indexNote(note), id: note.id, note };
      const isNext = note.version === (rows.get(note.id)?.note.version ?? 0) + 1;
      if (!isNext || row.keys.some((key) => (holderOf(key) ?? row).id !== note.id)) {
        throw new StarPunkError('conflict', 'The note has changed, or its slug is taken.');
      }
      rows.set(note.id, row);
      lastId = Math.max(lastId, note.id);
      revision++;
      return note;
    },
    async purge(id) {
      rows.delete(id);
      revision++;
    },
    get: async (id) => rows.get(id)?.note,
    findByKey: async (key) => holderOf(key)?.note,
    list: async (query) => page(query.oldestFirst ? select(query).reverse() : select(query), query),
    async search(phrases, query) {
      const holds = (terms) => phrases.every((phrase) => ` ${terms} `.includes(` ${phrase.join(' ')} `));
      const found = select(query).filter(({ terms }) => holds(`${terms.title} . ${terms.text}`));
      return page(
        found.sort((a, b) => holds(b.terms.title) - holds(a.terms.title)),
        query,
      );
    },
    async labels(prefix, filter) {
      const counts = new Map();
      for (const { label, name } of select(filter).flatMap((row) => row.labels)) {
        if (label.startsWith(prefix))
          counts.set(label, { label, name, count: (counts.get(label)?.count ?? 0) + 1 });
      }
      return [...counts.values()];
    },
    lastId: async () => lastId,
    revision: async () => revision,
  };
}

export function recordStore() {
  const values = new Map();

  async function update(key, change) {
    const value = change(values.get(key));
    if (value === undefined) values.delete(key);
    else values.set(key, value);
    return value;
  }
  return {
    update,
    get: async (key) => values.get(key),
    getMany: async (keys) =>
      [...new Set(keys)].filter((key) => values.has(key)).map((key) => values.get(key)),
    async put(key, value) {
      values.set(key, value);
    },
    async delete(key) {
      const value = values.get(key);
      values.delete(key);
      return value;
    },
    list: async (prefix = '') =>
      [...values].filter(([key]) => key.startsWith(prefix)).sort(([a], [b]) => (a < b ? -1 : 1)),
  };
}

export function openMyStorage() {
  const collections = new Map();
  return {
    notes: noteStore(),
    records(name) {
      if (!collections.has(name)) collections.set(name, recordStore());
      return collections.get(name);
    },
    collections: async () => [...collections.keys()],
    ping: async () => {},
    close: async () => {},
  };
}
