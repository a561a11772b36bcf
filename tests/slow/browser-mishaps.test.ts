import { expect } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from '../support/browser.js';
import { quarters } from '../support/images.js';
import { openTestSite } from '../support/site.js';

const content = (page) => page.locator('[name=content]');

async function writing(options) {
  const site = await openTestSite();
  const page = await signIn(await openPage(options), site);
  await page.goto(`${site.url}admin/new`);
  const post = async () => (await site.services.notes.as('owner').list()).notes[0];
  return { site, page, post };
}

for (const javaScriptEnabled of [true, false]) {
  browserTest(
    `Back shows a post as it is now, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`,
    async () => {
      const { site, page, post } = await writing({ javaScriptEnabled });
      await content(page).fill('First');
      await press(page, 'Save draft');
      await content(page).fill('Second');
      await press(page, 'Publish');
      await page.getByText('Published.').waitFor();
      const { published } = await site.services.notes.update(1, { content: 'Newer', visibility: 'private' });
      site.advance(3_600_000);

      await page.goBack();
      await expect.poll(() => content(page).inputValue()).toBe('Newer');
      await content(page).fill('Newer still');
      await page.locator('.editor-bar .primary').click();
      await expect.poll(post).toMatchObject({ content: 'Newer still', visibility: 'private', published });
    },
  );
}

browserTest(
  'a wrong address does not keep the text from being saved, and no placeholder is saved',
  async () => {
    const { page, post } = await writing();
    await page.route('**/admin/media', () => {});
    await page.getByLabel('Address').fill('a/b');
    await content(page).fill('Kept');
    const choosing = page.waitForEvent('filechooser');
    await page.getByRole('button', { name: /picture/i }).click();
    await (
      await choosing
    ).setFiles({ name: 'a.png', mimeType: 'image/png', buffer: await quarters().png().toBuffer() });
    await page.getByText(/Your text is saved, but not this: The address/).waitFor();
    expect(await content(page).inputValue()).toContain('Uploading');
    expect((await post()).content.trim()).toBe('Kept');
  },
);

browserTest('recovered text that has become a draft is deleted, not just emptied', async () => {
  const { site, page, post } = await writing();
  await page.context().setOffline(true);
  await content(page).fill('Written in a tunnel');
  await page.getByText('The site cannot be reached.').waitFor();
  await page.close();
  await page.context().setOffline(false);
  const later = await page.context().newPage();
  await later.goto(`${site.url}admin/new`);
  await follow(later, 'Delete this draft…');
  await press(later, 'Delete');
  expect(await post()).toBeUndefined();
});

browserTest('what was typed in the settings is back after an ended session', async () => {
  const { site, page } = await writing();
  await site.services.password.set('a long password');
  await page.goto(`${site.url}admin/site`);
  await page.getByLabel('Custom CSS').fill('p { margin: 0 }');
  await page.context().clearCookies();
  await press(page, 'Save');
  await page.getByLabel('Password').fill('a long password');
  await press(page, 'Sign in with your password');
  await page.getByText('What you typed before signing in is back.').waitFor();
  await press(page, 'Save');
  await page.getByText('Saved.').waitFor();
  expect([site.services.settings.css, await page.getByText('is back.').count()]).toEqual([
    'p { margin: 0 }',
    0,
  ]);
});

browserTest('a form whose id starts with a hyphen is marked as open like any other', async () => {
  const { site, page } = await writing();
  await page.goto(`${site.url}admin/new?form=-${'a'.repeat(21)}`);
  const heldLocks = () => page.evaluate('navigator.locks.query().then(({ held }) => held)');
  await expect.poll(heldLocks).toMatchObject([{ name: expect.stringContaining('-aaa') }]);
});

browserTest('a reload that overtakes the first autosave leads to the draft', async () => {
  const { site, page } = await writing();
  const formId = await page.locator('[name=form-id]').inputValue();
  const address = `${site.url}admin/new?form=${formId}`;
  const body = await (await page.request.get(address)).text();
  await content(page).fill('Just in time');
  await page.waitForURL(/edit\/1$/);

  // The site had made this answer before the draft arrived.
  await page.route(address, (route) => route.fulfill({ contentType: 'text/html', body }));
  await page.evaluate(`history.replaceState(null, '', '${address}')`);
  await page.reload({ waitUntil: 'commit' });
  await page.waitForURL(/edit\/1$/);
  expect(await content(page).inputValue()).toBe('Just in time');
});
