import { readSettings } from '#config/settings';
import { checkAddressForApps } from '#cli/doctor/network-checks';
import { SiteUrls } from '#core/site-urls';
import { HTTP } from '#http-koa/composition/tokens';
import { expect, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { formOf, quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';
import { startWeb } from './support/web.js';

const item = (type, properties) => ({
  type: [type],
  properties: Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, [value]])),
});
const measure = (num, unit) => item('h-measure', { num, unit });
const BOOK = item('h-cite', { name: 'Middlemarch' });
const textOf = (html) => html.replace(/<[^>]+>/g, '');

test('every post that an app sends reads well, on its page and in the feed', async () => {
  const site = await openTestSite();
  const leg = item('h-leg', {
    operator: 'LH',
    number: '12',
    origin: 'FRA',
    destination: 'LIS',
    departure: '2030-01-02T09:00:00+01:00',
  });
  const cases = [
    [{ checkin: ['geo:53.8,-1.55;u=20;name=Corner%20Caf%C3%A9'] }, 'Checked in at Corner Café'],
    [{ 'read-of': [BOOK], 'read-status': ['to-read'] }, 'Want to read: Middlemarch'],
    [{ 'read-of': [BOOK], progress: ['started'] }, 'Reading: Middlemarch'],
    [{ 'read-of': [BOOK], progress: ['stopped'] }, 'Did not finish: Middlemarch'],
    [{ 'watch-of': [BOOK], progress: ['finished'] }, 'Watched: Middlemarch'],
    [{ weight: [measure('70.5', 'kg')] }, 'Weight: 70.5 kg'],
    [
      {
        workout: [
          item('h-workout', {
            activity: 'rowing',
            duration: measure(1800, 'second'),
            heartrate: measure('', 'bpm'),
          }),
        ],
      },
      'Workout: rowing, 30 min',
    ],
    [{ itinerary: [leg] }, 'Journey: FRA → LIS, LH 12, Jan 2, 2030, 9:00'],
    [{ 'blood-sugar': ['5'], location: ['Home'], 'location-visibility': ['private'] }, 'Blood sugar: 5'],
  ];
  for (const [properties, words] of cases) {
    expect(textOf(await site.text(await site.create(properties)))).toContain(words);
    expect(textOf(JSON.parse(await site.text('feed.json')).items[0].content_html)).toContain(words);
  }
  expect(await site.text('')).not.toContain('Home');
  expect(await site.text(await site.create({ content: ['Words'], 'app-secret': ['hush'] }))).not.toContain(
    'hush',
  );
});

test('lists the types for which apps have editors, and finds posts by them', async () => {
  const site = await openTestSite();
  const types = (await site.answer('q=config'))['post-types'].map(({ type }) => type);
  expect(types).toEqual(
    expect.arrayContaining('read watch listen game review food drink weight itinerary'.split(' ')),
  );
  const url = await site.create({ 'play-of': [BOOK] });
  await site.create('content=Other');
  expect((await site.answer('q=source&post-type=game')).items).toMatchObject([
    { properties: { url: [url] } },
  ]);
});

test("Quill's code stays code, and comes back as it was sent", async () => {
  const site = await openTestSite();
  const content = '# setup\ndef __init__(self):\n    return "<b>"\n';
  const url = await site.create({ content: [content], 'p3k-content-type': ['code/python'] });
  expect(await site.text(url)).toMatch(
    /<pre[^>]*><code class="language-python">.*# setup.*hljs-keyword">def.*__init__.*&lt;b&gt;/s,
  );
  expect(JSON.parse(await site.text('feed.json')).items[0].title).toBeUndefined();
  expect((await site.source(url)).content).toEqual([content]);

  await site.update(url, { replace: { 'p3k-content-type': ['text/plain'] } });
  expect(await site.text(url)).toContain('<p># setup<br>\ndef __init__');
});

test('refuses media that is no address, and keeps the good photo', async () => {
  const site = await openTestSite();
  const photo = [{ value: 'http://localhost:9/a.jpg', alt: 'Sea' }];
  const url = await site.create({ photo });
  for (const scrap of [
    '{"value"=>"http://localhost:9/a.jpg",',
    '"alt"=>"Sea"}',
    'a calm sea',
    'undefined',
    'javascript:go()',
    { alt: 'Sea' },
  ]) {
    await expectRefusal(
      site.post({ action: 'update', url, replace: { photo: [scrap] } }),
      400,
      'invalid_request',
      /photo must be a web address/,
    );
    await expectRefusal(
      site.post({ properties: { content: ['A'], audio: [scrap] } }),
      400,
      'invalid_request',
    );
  }
  expect((await site.source(url)).photo).toEqual(photo);
});

test('q=source filters and orders its list, and pages through the result', async () => {
  const site = await openTestSite();
  const add = (content, day, more) =>
    site.create({ content: [content], published: [`2020-01-0${day}`], ...more });
  await add('Mill one', 1, { 'category[]': ['Water', 'old'] });
  await add('Mill two', 2, { category: ['water'], visibility: ['unlisted'] });
  await add('Barn', 3, { name: ['By the mill'] });
  await add('Field', 4);
  const list = (query) => site.answer(`q=source&${query}`);
  const found = async (query) => (await list(query)).items.map(({ properties }) => properties.content[0]);

  expect(await found('filter=MIL')).toEqual(['Barn', 'Mill two', 'Mill one']);
  expect(await found('category=water')).toEqual(['Mill two', 'Mill one']);
  expect(await found('category[]=water&category[]=old&post-type=note')).toEqual(['Mill one']);
  expect(await found('visibility=unlisted')).toEqual(['Mill two']);
  const { paging } = await list('order=asc&limit=3');
  expect([await found('order=asc&limit=3'), await found(`order=asc&limit=3&after=${paging.after}`)]).toEqual([
    ['Mill one', 'Mill two', 'Barn'],
    ['Field'],
  ]);
  expect((await site.answer('q=source&visibility=unlisted', await site.tokenWith('create'))).items).toEqual(
    [],
  );
  await expectRefusal(site.query('q=source&order=sideways'), 400, 'invalid_request', /order must be/);
});

test("Micro.blog's list has a string for every content", async () => {
  const site = await openTestSite();
  await site.create({ content: [{ html: '<p>Rich</p>' }] });
  await site.create({ 'like-of': ['https://example.org/'] });
  const contents = async (query) =>
    (await site.answer(query)).items.map(({ properties }) => properties.content);
  expect(await contents('q=source&mp-destination=')).toEqual([[''], ['<p>Rich</p>']]);
  expect(await contents('q=source')).toEqual([undefined, [{ html: '<p>Rich</p>' }]]);
});

test('too small a scope is named in WWW-Authenticate', async () => {
  const site = await openTestSite();
  const response = await site.post('content=No', await site.tokenWith('media'));
  expect(response.headers.get('WWW-Authenticate')).toBe('Bearer error="insufficient_scope"');
});

test('consent names the app that asks, and refuses a redirect that lacks its scheme', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const app = (name, url) => `<a class="h-app" href="${url}">${name}</a>`;
  const web = await startWeb({
    '/pen': app('Ink', '/ink') + app('Pen', '/pen'),
    '/nib': app('Ink', 'https://example.org/'),
  });
  const ask = (path, redirect_uri = 'pen://back') =>
    owner.send(`auth/authorization?${new URLSearchParams({ client_id: web.url + path, redirect_uri })}`);
  expect(await (await ask('pen')).text()).toContain('Pen');
  for (const path of ['pen', 'nib']) expect(await (await ask(path)).text()).not.toContain('Ink');
  for (const uri of ['localhost:8080', 'app.example:3000/back'])
    expect((await ask('pen', uri)).status).toBe(400);
  expect((await ask('pen', 'org.example.pen:/back')).status).toBe(200);
});

test('doctor says which address works in apps, or how to get one', async () => {
  const site = await openTestSite();
  const web = await startWeb({
    '/bare': '<p>Me',
    '/linked': `<link rel="micropub" href="${site.url}micropub">`,
  });
  async function findingFor(path, SITE_LINKS) {
    const settings = readSettings({ SITE_URL: site.url, ADMIN_ME: web.url + path, SITE_LINKS });
    return (await checkAddressForApps(settings, new SiteUrls(site.url), site.container.get(HTTP)).next())
      .value;
  }
  expect(await findingFor('bare')).toMatchObject({
    level: 'warning',
    remedy: expect.stringContaining(`href="${site.url}micropub"`),
  });
  expect(await findingFor('linked')).toMatchObject({ level: 'ok', text: expect.stringContaining(web.url) });
  expect(await findingFor('bare', 'indieauth-metadata=https://example.org/meta')).toMatchObject({
    level: 'ok',
    text: expect.stringContaining(site.url),
  });
});

test("feeds carry the site's picture, and sound that is kept elsewhere before its cover", async () => {
  const site = await openTestSite();
  const cover = await quarters(600).png().toBuffer();
  await site.create(formOf(['photo', cover], ['audio', 'https://example.org/show.M4A?from=feed']));
  expect(await site.status(JSON.parse(await site.text('feed.json')).icon)).toBe(200);
  await (await ownerOf(site)).submit('admin/settings/profile', formOf(['file', cover]));

  expect(await site.text('feed.xml')).toMatch(
    /<image><url>[^<]+\/media\/[^<]+\.png<.*<enclosure url="https:\/\/example.org\/show.M4A\?from=feed" type="audio\/mp4" length="0"/,
  );
  expect(await site.text('feed.atom')).toMatch(/<icon>[^<]+\.webp<.*type="audio\/mp4"\/>.*type="image\/png"/);
  const { attachments } = JSON.parse(await site.text('feed.json')).items[0];
  expect(attachments.map(({ mime_type }) => mime_type)).toEqual(['audio/mp4', 'image/png']);
});

test("a book's name finds its post and names its page, and a recipe has its instructions", async () => {
  const site = await openTestSite();
  const url = await site.create({ 'read-of': [{ type: ['h-cite'], properties: { name: ['Dune'] } }] });
  const recipe = await site.create({ name: ['Soup'], ingredient: ['Leeks'], instructions: ['Boil them'] });
  expect((await site.answer('q=source&filter=dune')).items).toHaveLength(1);
  expect(await site.text(url)).toContain('<title>Dune');
  expect(await site.text(recipe)).toContain('Boil them');
});
