import { expect } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from '../support/browser.js';
import { formOf, quarters } from '../support/images.js';
import { faultsOf } from '../support/page-faults.js';
import { openTestSite } from '../support/site.js';
import { startWeb } from '../support/web.js';

const PHONE = { width: 360, height: 700 };
const content = (page) => page.locator('[name=content]');
const mainButton = (page) => page.locator('.editor-bar .primary');
const postsOf = async (site) => (await site.services.notes.as('owner').list()).notes;

async function openEditor(site, options, path = 'admin/new') {
  const page = await signIn(await openPage(options), site);
  await page.goto(site.url + path);
  return page;
}

for (const javaScriptEnabled of [true, false]) {
  const mode = javaScriptEnabled ? 'with JavaScript' : 'without JavaScript';

  browserTest(`writes, edits, deletes, restores and purges ${mode}`, async () => {
    const site = await openTestSite({}, { path: '/blog/' });
    const page = await signIn(await openPage({ javaScriptEnabled }), site);
    await page.goto(`${site.url}admin/new`);
    await content(page).fill('\nFirst\nwords');
    await page.getByLabel('Tags').fill('a, b');
    await press(page, 'Publish');
    await page.getByText('Published.').waitFor();
    const url = page.url();
    expect(await site.source(url)).toMatchObject({ content: ['\nFirst\nwords'], category: ['a', 'b'] });

    await site.update(url, { add: { category: ['c, d'], location: ['geo:1,2'] } });
    const before = await site.source(url);
    await follow(page, 'Edit');
    await page.getByLabel('Title').fill('A title');
    await press(page, 'Update');
    await page.getByText('Saved.').waitFor();
    expect(await site.source(url)).toEqual({ ...before, name: ['A title'], updated: [expect.any(String)] });

    for (const [button, link, status] of [
      ['Restore', undefined, 200],
      ['Delete for good', 'Delete for good…', 404],
    ]) {
      await page.goto(`${site.url}admin`);
      await follow(page, 'Delete…');
      await press(page, 'Delete');
      await follow(page, 'Deleted');
      expect(await site.status(url)).toBe(410);
      if (link) await follow(page, link);
      await press(page, button);
      await page.getByRole('status').waitFor();
      expect(await site.status(url)).toBe(status);
    }
  });

  browserTest(`keeps what was typed through a refusal, a conflict and a lost session ${mode}`, async () => {
    const site = await openTestSite();
    const url = await site.create('content=Start');
    const page = await openEditor(site, { javaScriptEnabled }, 'admin/edit/1');
    await content(page).fill('Mine');
    const failToSave = async (message) => {
      await mainButton(page).click();
      await page.waitForLoadState();
      await page.getByRole('alert').getByText(message).waitFor();
      expect(await content(page).inputValue()).toBe('Mine');
    };

    await page.getByLabel('Address').fill('a/b');
    await failToSave('is a path');
    await page.getByLabel('Address').fill('start');
    await site.update(url, { replace: { content: ['Theirs'], visibility: ['private'] } });
    await failToSave('changed elsewhere');
    expect(await page.getByLabel('The other version').textContent()).toContain('Theirs');
    await page.context().clearCookies();
    await failToSave('signed out');

    await signIn(await page.context().newPage(), site);
    await press(page, 'Save privately');
    await page.getByText('Saved privately.').waitFor();
    expect(await site.source(url)).toMatchObject({ content: ['Mine'], visibility: ['private'] });
  });

  browserTest(
    `Enter in a one-line field neither publishes, nor updates, nor unpublishes ${mode}`,
    async () => {
      const site = await openTestSite();
      const url = await site.create({ content: ['Public'], photo: [`${site.url}static/icon.svg`] });
      const before = await site.source(url);
      const page = await openEditor(site, { javaScriptEnabled });
      for (const [path, more] of [
        ['admin/new', []],
        ['admin/edit/1', ['alt']],
      ]) {
        await page.goto(site.url + path);
        await content(page).fill('Not ready');
        for (const name of ['title', 'tags', 'summary', 'slug', 'published', 'pinned', ...more]) {
          const answered = !javaScriptEnabled && page.waitForEvent('load');
          await page.locator(`[name=${name}]`).press('Enter');
          await answered;
          expect(await content(page).inputValue(), name).toBe('Not ready');
        }
      }
      expect((await postsOf(site)).filter(({ status }) => status === 'published')).toHaveLength(1);
      expect(await site.source(url)).toEqual(before);
    },
  );

  browserTest(`Publish, Back and a mended typo make one post, and Write makes another ${mode}`, async () => {
    const site = await openTestSite();
    const page = await openEditor(site, { javaScriptEnabled });
    await content(page).fill('A tpyo');
    await press(page, 'Publish');
    await page.getByText('Published.').waitFor();
    await page.goBack();
    await content(page).fill('A typo');
    await press(page, 'Update');
    await page.getByText('Saved.').waitFor();

    await page.goto(`${site.url}admin/new`);
    expect(await content(page).inputValue()).toBe('');
    await content(page).fill('Another');
    await press(page, 'Publish');
    await page.getByText('Published.').waitFor();
    expect((await postsOf(site)).map((note) => note.content)).toEqual(['Another', 'A typo']);
  });

  browserTest(`the bar stays in reach and says what will happen ${mode}`, async () => {
    const site = await openTestSite({ SITE_TIMEZONE: 'Asia/Tokyo' });
    const page = await openEditor(site, { javaScriptEnabled, viewport: PHONE });
    const says = (name) => page.getByRole('button', { name, exact: true }).waitFor();
    await content(page).fill('Many words here.\n\n'.repeat(170));
    await page.getByLabel('Title').fill('Long');
    const { y, height } = await mainButton(page).boundingBox();
    expect(y + height).toBeLessThanOrEqual(PHONE.height);

    await page.getByLabel('Visibility').selectOption('private');
    await says('Save privately');
    await page.getByLabel('Visibility').selectOption('public');
    // In Tokyo, this time of day has passed.
    await page.getByLabel('Date').fill(new Date(Date.now() + 3_600_000).toISOString().slice(0, 16));
    await says('Publish');
    await page.getByLabel('Date').fill('2999-01-02T09:30');
    if (!javaScriptEnabled) await press(page, 'Preview');
    await press(page, 'Schedule for Jan 2, 2999, 9:30 AM');
    await page.getByText('Scheduled for Jan 2, 2999, 9:30 AM.').waitFor();
  });

  browserTest(`shows the other page of a like, and shares a draft ${mode}`, async () => {
    const web = await startWeb({ '/post': '<title>Their &lt;fine&gt; post</title>' });
    const site = await openTestSite();
    const page = await openEditor(site, { javaScriptEnabled, viewport: PHONE });
    await page.getByText('Reply, like, repost or bookmark').click();
    await page.getByLabel('Like').check();
    await page.getByLabel('The other page').fill(`${web.url}post`);
    await press(page, 'Show');
    await page.getByText('Their <fine> post').waitFor();

    await press(page, 'Make a secret link');
    const link = await page.locator('.secret-link a').getAttribute('href');
    expect(await site.text(link)).toContain(`${web.url}post`);
    await press(page, 'Revoke link');
    await page.getByText('no longer works').waitFor();
    expect(await site.status(link)).toBe(404);
    await press(page, 'Publish');
    await page.getByText('Published.').waitFor();
    expect((await site.source(page.url()))['like-of']).toEqual([`${web.url}post`]);
  });
}

browserTest(
  'a draft saves itself, also what was typed before the script came, and gets its final title',
  async () => {
    const site = await openTestSite();
    const page = await signIn(await openPage(), site);
    let letScriptArrive;
    const typed = new Promise((resolve) => (letScriptArrive = resolve));
    await page.route(/editor\.js/, (route) => typed.then(() => route.continue()));
    await page.goto(`${site.url}admin/new`, { waitUntil: 'commit' });
    await content(page).fill('asdf **rough** idea');
    letScriptArrive();
    expect(await page.getByLabel('Preview').locator('strong').textContent()).toBe('rough');
    await page.getByText('Saved as a draft').waitFor();
    expect(page.url()).toBe(`${site.url}admin/edit/1`);

    // Half an address must not be saved.
    await page.getByLabel('Title').fill('The final title');
    await page.getByLabel('Address').fill('hal');
    await expect.poll(async () => (await postsOf(site))[0].properties.name).toEqual(['The final title']);
    await page.getByLabel('Address').fill('');
    await press(page, 'Publish');
    await page.getByText('Published.').waitFor();
    expect(await postsOf(site)).toMatchObject([{ formerSlugs: ['the-final-title', 'asdf-rough-idea'] }]);
    await expect.poll(() => page.evaluate('localStorage.length')).toBe(0);
  },
);

browserTest('a failed or signed-out autosave says so, and the text comes back', async () => {
  const site = await openTestSite();
  const page = await openEditor(site);
  await page.route(/admin\/autosave/, (route) => route.abort());
  await content(page).fill('Precious');
  await page.getByText('The site cannot be reached').waitFor();

  const second = await page.context().newPage();
  await second.goto(`${site.url}admin/new`, { waitUntil: 'networkidle' });
  expect(await content(second).inputValue()).toBe('');

  await page.context().clearCookies();
  await page.unroute(/admin\/autosave/);
  await content(page).fill('Precious words');
  await page.getByText('you are signed out').waitFor();
  await page.close();
  await signIn(second, site);
  await second.goto(`${site.url}admin/new`);
  await second.getByText('Saved as a draft').waitFor();
  expect(await postsOf(site)).toMatchObject([{ content: 'Precious words', status: 'draft' }]);
});

browserTest('a reload keeps the text, and leaving at once saves it', async () => {
  const site = await openTestSite();
  const page = await openEditor(site);
  await content(page).fill('Quick');
  await page.reload();
  await expect.poll(() => content(page).inputValue()).toBe('Quick');
  await content(page).fill('Quick thought');
  await page.goto(site.url);
  await expect.poll(() => postsOf(site)).toMatchObject([{ content: 'Quick thought' }]);
  await page.goto(`${site.url}admin/new`, { waitUntil: 'networkidle' });
  expect(await content(page).inputValue()).toBe('');
});

browserTest('changes to a published post stay in the browser until Update', async () => {
  const site = await openTestSite();
  const url = await site.create('content=Public');
  const page = await openEditor(site, {}, 'admin/edit/1');
  const autosaves = [];
  page.on('request', (request) => request.method() === 'POST' && autosaves.push(request.url()));
  await content(page).fill('Half a thought');
  await page.keyboard.press('Control+s');
  await page.getByText('only in this browser').waitFor();
  await page.reload();
  await page.getByText('Your unsent text is back.').waitFor();
  expect(await content(page).inputValue()).toBe('Half a thought');
  await press(page, 'Discard it');
  expect(await content(page).inputValue()).toBe('Public');
  expect(await page.evaluate('localStorage.length')).toBe(0);
  expect(autosaves.filter((address) => address.includes('admin/autosave'))).toEqual([]);
  expect((await site.source(url)).content).toEqual(['Public']);
});

browserTest('formats with buttons and shortcuts, counts words and suggests tags', async () => {
  const site = await openTestSite();
  await site.create('content=Hi&category[]=Walks&category[]=Rivers');
  const page = await openEditor(site, { viewport: PHONE });
  const text = () => content(page).inputValue();
  await content(page).fill('one two');
  await page.keyboard.press('Control+Shift+ArrowLeft');
  await page.keyboard.press('Control+b');
  await press(page, 'Italic');
  expect(await text()).toBe('one ***two***');
  await page.keyboard.press('Control+z');
  expect(await text()).toBe('one **two**');
  await press(page, 'Bold');
  await page.keyboard.press('Control+k');
  await page.keyboard.type('/about');
  await press(page, 'Quote');
  expect(await text()).toBe('> one [two](/about)');
  await page.getByText('2 words').waitFor();

  await page.getByLabel('Tags').fill('new, riv');
  expect(await page.locator('.suggestions button').allTextContents()).toEqual(['Rivers']);
  await press(page, 'Rivers');
  await press(page, 'Walks');
  expect(await page.getByLabel('Tags').inputValue()).toBe('new, Rivers, Walks, ');
});

for (const [colorScheme, width] of [
  ['light', 360],
  ['dark', 1280],
]) {
  browserTest(`a full editor and its shared draft are valid and accessible at ${width} pixels`, async () => {
    const web = await startWeb({ '/post': '<title>Their post</title>' });
    const site = await openTestSite();
    const photos = await Promise.all(
      [10, 20].map(async (size) => ['photo[]', await quarters(size).png().toBuffer()]),
    );
    const fields = { name: 'A title', content: 'Text', summary: 'Short', 'post-status': 'draft' };
    await site.create(formOf(...Object.entries(fields), ['in-reply-to', `${web.url}post`], ...photos));
    await site.create('content=Other&category=walks');
    const page = await openEditor(site, { colorScheme, viewport: { width, height: 700 } }, 'admin/edit/1');
    await press(page, 'Make a secret link');
    const link = await page.locator('.secret-link a').getAttribute('href');
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    for (const path of ['admin/edit/1', 'admin/new?page=true', 'admin/history/1', link]) {
      const response = await page.goto(new URL(path, site.url).href, { waitUntil: 'networkidle' });
      faults.push(...(await faultsOf(page, await response.text())).map((fault) => `${path}: ${fault}`));
    }
    expect(faults).toEqual([]);
  });
}

browserTest("leads from an app's draft through sign-in to publishing it", async () => {
  const site = await openTestSite();
  await site.services.password.set('a long password');
  const [url, page] = [await site.create('content=From an app&post-status=draft'), await openPage()];
  await page.goto(url);
  await follow(page, 'Sign in');
  await page.getByLabel('Password').fill('a long password');
  await page.keyboard.press('Enter');
  await press(page, 'Publish');
  await page.getByText('Published.').waitFor();
  expect([page.url(), await site.status(url)]).toEqual([url, 200]);
});
