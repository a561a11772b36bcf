import { expect } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from './support/browser.js';
import { openTestSite } from './support/site.js';

const content = (page) => page.locator('[name=content]');

for (const javaScriptEnabled of [true, false]) {
  const mode = javaScriptEnabled ? 'with JavaScript' : 'without JavaScript';

  browserTest(`writes, edits, deletes, restores and purges ${mode}`, async () => {
    const site = await openTestSite({}, { path: '/blog/' });
    const page = await signIn(await openPage({ javaScriptEnabled }), site);
    await follow(page, 'New post');
    await content(page).fill('\nFirst\nwords');
    await page.getByLabel('Tags').fill('a, b');
    await page.getByLabel('Title').press('Enter');
    await page.getByText('Published.').waitFor();
    const url = page.url();
    expect(await site.source(url)).toMatchObject({ content: ['\nFirst\nwords'], category: ['a', 'b'] });

    await site.update(url, { add: { category: ['c, d'], location: ['geo:1,2'] } });
    const before = await site.source(url);
    await follow(page, 'Edit');
    await page.getByLabel('Title').fill('A title');
    await press(page, 'Save');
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
    const page = await signIn(await openPage({ javaScriptEnabled }), site);
    await follow(page, 'Edit');
    await content(page).fill('Mine');
    const failToSave = async (message) => {
      await press(page, 'Save');
      await page.getByRole('alert').getByText(message).waitFor();
      expect(await content(page).inputValue()).toBe('Mine');
    };

    await page.getByLabel('Slug').fill('a/b');
    await failToSave('is a path');
    await page.getByLabel('Slug').fill('start');
    await site.update(url, { replace: { content: ['Theirs'], visibility: ['private'] } });
    await failToSave('changed elsewhere');
    expect(await page.getByLabel('The other version').textContent()).toContain('Theirs');
    await page.context().clearCookies();
    await failToSave('signed out');

    await signIn(await page.context().newPage(), site);
    await press(page, 'Save');
    await page.getByText('Saved.').waitFor();
    expect(await site.source(url)).toMatchObject({ content: ['Mine'], visibility: ['private'] });
  });
}

browserTest('previews, and brings back unsent text until it is saved', async () => {
  const site = await openTestSite();
  const page = await signIn(await openPage(), site);
  let letScriptArrive;
  const typed = new Promise((resolve) => (letScriptArrive = resolve));
  await page.route(/editor\.js/, (route) => typed.then(() => route.continue()));
  await page.goto(`${site.url}admin/new`, { waitUntil: 'commit' });
  await content(page).fill('Some **bold** text');
  letScriptArrive();
  expect(await page.getByLabel('Preview').locator('strong').textContent()).toBe('bold');
  await page.goto(`${site.url}admin/new`);
  expect(await content(page).inputValue()).toBe('Some **bold** text');
  await press(page, 'Save draft');
  await page.getByText('Draft saved.').waitFor();
  await page.waitForLoadState();
  await page.goto(`${site.url}admin/new`);
  expect(await content(page).inputValue()).toBe('');
});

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
