import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { connect } from '#adapters-sqlite/sqlite-database';
import { expect, test } from 'vitest';
import { filesIn, temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';

const SECRET = /48\.137|11\.575|Marienplatz|80331/;
const GEO = { type: ['h-geo'], properties: { latitude: ['48.137'], longitude: ['11.575'] } };
const ADDRESS = {
  type: ['h-adr'],
  properties: { 'street-address': ['Marienplatz 8'], 'postal-code': ['80331'] },
};
const PLACES = [
  'geo:48.137,11.575;u=35',
  'Marienplatz 8',
  'https://maps.example/?mlat=48.137&mlon=11.575',
  GEO,
  ADDRESS,
  { type: ['h-card'], properties: { name: ['Marienplatz 8'], adr: [ADDRESS], geo: [GEO] } },
];

const hidden = (property, visibility = 'private') => ({
  content: ['Coffee'],
  category: ['out'],
  [property]: PLACES,
  'location-visibility': [visibility],
});

const rest = async (site, path, token) =>
  (await site.get(`api/notes${path}`, { headers: { Authorization: `Bearer ${token}` } })).text();

test.each([
  ['checkin', 'private'],
  ['checkin', 'protected'],
  ['location', 'private'],
])('keeps a %s that is %s out of all that the public gets', async (property, visibility) => {
  const crossposts = [];
  const publish = async (post) => `https://social.example/${crossposts.push(post)}`;
  const site = await openTestSite(
    {},
    {
      syndicators: [{ uid: 'social', name: 'Social', publish }],
      views: { entry: ({ note, html }) => html + JSON.stringify(note) },
    },
  );
  const url = await site.create({ ...hidden(property, visibility), 'mp-syndicate-to': ['social'] });

  const paths = ['', url, 'tag/out', 'feed.xml', 'feed.atom', 'feed.json', 'search?q=coffee'];
  for (const path of [...paths, 'api/notes', 'api/notes?q=coffee', 'api/notes/coffee']) {
    expect(await site.text(path), path).toContain('Coffee');
    expect(await site.text(path), path).not.toMatch(SECRET);
  }
  expect(await site.text('search?q=marienplatz')).not.toContain('Coffee');
  await expect.poll(() => crossposts).toHaveLength(1);
  expect(JSON.stringify(crossposts)).not.toMatch(SECRET);

  const folder = await temporaryFolder();
  await command(site, ['build', folder]);
  for (const file of await filesIn(folder))
    expect(await readFile(join(folder, file), 'utf8'), file).not.toMatch(SECRET);
});

test('shows a hidden check-in as a check-in, and a public one with its place', async () => {
  const site = await openTestSite();
  const url = await site.create('checkin=geo:48.137,11.575&location-visibility=private');
  expect(await site.text(url)).toMatch(/is-checkin.*Checked in</);
  expect(await site.text(await site.create(hidden('checkin', 'public')))).toMatch(SECRET);
});

test.each(['checkin', 'location'])('gives a hidden %s only to its app and to editors', async (property) => {
  const site = await openTestSite();
  const author = await site.tokenWith('create', 'https://author.example/');
  const url = await site.create(hidden(property), author);
  const answersTo = async (token) => [
    await rest(site, '', token),
    await rest(site, '?q=coffee', token),
    await rest(site, '/coffee', token),
    await (await site.query('q=source', token)).text(),
    await (await site.query(`q=source&url=${url}`, token)).text(),
  ];

  for (const scope of ['media', 'create', 'draft', 'delete']) {
    for (const answer of await answersTo(await site.tokenWith(scope, 'https://other.example/'))) {
      expect(answer).toContain('Coffee');
      expect(answer).not.toMatch(SECRET);
    }
  }
  for (const token of [author, site.token])
    for (const answer of await answersTo(token)) expect(answer).toMatch(SECRET);
});

test('does not confirm a hidden address that is still in the search index', async () => {
  const site = await openTestSite({ STORAGE: 'hybrid' });
  await site.create({ content: ['A long walk that went by Marienplatz and then on and on'] });
  for (let i = 0; i < 3; i++) await site.create(hidden('checkin'));
  const database = connect(join(site.dataPath, 'starpunk.db'));
  await database.raw("update note_search set title = '', text = 'coffee marienplatz 8 out' where rowid > 1");
  await database.destroy();

  const search = async (query) => JSON.parse(await site.text(`api/notes?${query}`));
  expect(await search('q=marienplatz&limit=1')).toMatchObject({ notes: [{ id: 1 }], next: null });
  expect(await search('q=coffee+marienplatz&limit=0')).toEqual({ notes: [], next: null });
  expect((await search('q=coffee')).notes).toHaveLength(3);
});
