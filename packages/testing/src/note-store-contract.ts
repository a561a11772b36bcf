import assert from 'node:assert/strict';
import { positionOf, type Note, type NoteQuery, type NoteStore } from '#core/notes';
import { parseQuery } from '#core/search';
import type { StorageTest } from './contract.js';
import { sampleNote } from './sample-note.js';

const CONFLICT = { code: 'conflict' };
const DELETED = '2024-06-01T00:00:00Z';

export function noteStoreContract(test: StorageTest): void {
  test('gives a note back whole', async ({ notes }) => {
    const note = sampleNote(1, {
      content: '\ufeff---\ntitle: x\n---\r\nNUL \0, 日本語, 🎉\n',
      formerSlugs: ['old'],
      published: '2020-04-13T23:08:00.123+05:45',
      updated: '2021-01-01T00:00:00Z',
      clientId: 'https://app.example/',
      properties: JSON.parse(
        '{"__proto__": ["a"], "category": ["a\\u0000b"], "x": [{"y": [1, null, "\\ud800"]}]}',
      ) as Note['properties'],
    });
    const saved = await notes.save(note);
    assert.deepEqual(withoutFile(saved), note);
    for (const found of [
      await notes.get(1),
      await notes.findByKey('slug:note-1'),
      await notes.findByKey('slug:old'),
    ]) {
      assert.deepEqual(found, saved);
    }
    assert.equal(await notes.get(2), undefined);
    assert.equal(await notes.findByKey('slug:other'), undefined);
  });

  test('takes only the next version of a note', async ({ notes }) => {
    await assert.rejects(notes.save(sampleNote(1, { version: 2 })), CONFLICT);
    await notes.save(sampleNote(1));
    await assert.rejects(notes.save(sampleNote(1, { slug: 'other' })), CONFLICT);
    await assert.rejects(notes.save(sampleNote(1, { version: 3 })), CONFLICT);
    const rivals = ['a', 'b', 'c'].map((content) => sampleNote(1, { version: 2, content }));
    const winners = await saveAtOnce(notes, rivals);
    assert.deepEqual(winners, [await notes.get(1)]);
  });

  test('gives a slug, present or former, to one note only', async ({ notes }) => {
    await notes.save(sampleNote(1, { formerSlugs: ['old'] }));
    await assert.rejects(notes.save(sampleNote(2, { slug: 'old' })), CONFLICT);
    const winners = await saveAtOnce(
      notes,
      [2, 3, 4].map((id) => sampleNote(id, { slug: 'same' })),
    );
    assert.deepEqual(winners, [await notes.findByKey('slug:same')]);
    assert.equal((await idsOf(notes, {})).length, 2);
  });

  test('purges a note and its keys, but remembers its id', async ({ notes }) => {
    assert.equal(await notes.lastId(), 0);
    await saveAtOnce(notes, [sampleNote(7, { deleted: DELETED }), sampleNote(3)]);
    await notes.purge(7);
    await notes.purge(99);
    assert.equal(await notes.get(7), undefined);
    assert.equal(await notes.lastId(), 7);
    await notes.save(sampleNote(8, { slug: 'note-7' }));
  });

  test('changes its revision with each write', async ({ notes }) => {
    const seen = [await notes.revision()];
    for (const version of [1, 2]) {
      await notes.save(sampleNote(1, { version }));
      seen.push(await notes.revision());
    }
    await notes.purge(1);
    assert.equal(new Set([...seen, await notes.revision()]).size, 4);
  });

  test('lists by instant and then id, from any position', async ({ notes }) => {
    const twin = sampleNote(4, { published: '2024-01-01T19:00:00-05:00' });
    await saveAtOnce(notes, [sampleNote(3), sampleNote(1), twin, sampleNote(2)]);
    assert.deepEqual(await idsOf(notes, {}), [3, 4, 2, 1]);
    assert.deepEqual(await idsOf(notes, { limit: 2, offset: 1 }), [4, 2]);
    for (const label of [undefined, 'type:note']) {
      assert.deepEqual(await idsOf(notes, { label, olderThan: positionOf(twin) }), [2, 1]);
      assert.deepEqual(
        await idsOf(notes, { label, newerThan: positionOf(sampleNote(2)), oldestFirst: true }),
        [4, 3],
      );
    }
  });

  test('filters notes and counts labels', async ({ notes }) => {
    const tagged = (name: string): Partial<Note> => ({ properties: { category: [name] } });
    await saveAtOnce(notes, [
      sampleNote(1, { status: 'draft', clientId: 'app', ...tagged('CATS') }),
      sampleNote(2, tagged('Cats')),
      sampleNote(3, { visibility: 'unlisted', ...tagged('secret') }),
      sampleNote(4, { deleted: DELETED }),
      sampleNote(5, { properties: { category: ['cats', '🎉'] } }),
      sampleNote(20, tagged('later')),
    ]);
    const listed = { at: Date.UTC(2024, 0, 5) };
    assert.deepEqual(await idsOf(notes, { listed }), [5, 2]);
    assert.deepEqual(await idsOf(notes, { listed, olderThan: positionOf(sampleNote(30)) }), [5, 2]);
    assert.deepEqual(await idsOf(notes, { listed: { ...listed, orCreatedBy: 'app' } }), [5, 2, 1]);
    assert.deepEqual(await idsOf(notes, { deleted: true }), [4]);
    assert.deepEqual(await idsOf(notes, { deleted: false, status: 'published' }), [20, 5, 3, 2]);
    assert.deepEqual(await idsOf(notes, { label: 'tag:cats', listed }), [5, 2]);
    assert.deepEqual(
      (await notes.labels('tag:', { listed })).sort((a, b) => b.count - a.count),
      [
        { label: 'tag:cats', name: 'Cats', count: 2 },
        { label: 'tag:🎉', name: '🎉', count: 1 },
      ],
    );
    await notes.save(sampleNote(5, { version: 2 }));
    assert.deepEqual(await idsOf(notes, { label: 'tag:cats' }), [2, 1]);
  });

  test('finds the notes that hold every phrase, a title first', async ({ notes }) => {
    await saveAtOnce(notes, [
      sampleNote(1, { content: 'Some words', properties: { name: ['Café'] } }),
      sampleNote(2, { content: 'A CAFE in 東京都, by the old mill', properties: { category: ['trip'] } }),
      sampleNote(3, { content: 'The mill is old, and in 京東', status: 'draft' }),
    ]);
    const found = async (text: string, query: Partial<NoteQuery> = {}): Promise<number[]> =>
      (await notes.search(parseQuery(text).phrases, { limit: 10, ...query })).map(({ id }) => id);
    assert.deepEqual(await found('cafe'), [1, 2]);
    assert.deepEqual(await found('cafe', { offset: 1 }), [2]);
    assert.deepEqual(await found('cafe', { label: 'tag:trip' }), [2]);
    assert.deepEqual(await found('old mill', { status: 'draft' }), [3]);
    for (const text of ['"old mill"', '東京', 'mill café']) assert.deepEqual(await found(text), [2]);
    await notes.save(sampleNote(2, { version: 2 }));
    await notes.purge(1);
    assert.deepEqual(await found('cafe'), []);
  });

  test('holds a note with very many tags', async ({ notes }) => {
    await notes.save(
      sampleNote(1, { properties: { category: Array.from({ length: 1999 }, (_, i) => `t${i}`) } }),
    );
    assert.equal((await notes.labels('tag:', {})).length, 1999);
  });
}

/** Resolves with the notes that got in. */
async function saveAtOnce(store: NoteStore, notes: Note[]): Promise<Note[]> {
  const outcomes = await Promise.allSettled(notes.map((note) => store.save(note)));
  return outcomes.flatMap((outcome) => {
    if (outcome.status === 'fulfilled') return [outcome.value];
    assert.equal((outcome.reason as { code?: string }).code, 'conflict', String(outcome.reason));
    return [];
  });
}

async function idsOf(store: NoteStore, query: Partial<NoteQuery>): Promise<number[]> {
  return (await store.list({ limit: 100, ...query })).map(({ id }) => id);
}

function withoutFile({ file, ...note }: Note): Note {
  return note;
}
