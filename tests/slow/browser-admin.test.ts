import { expect } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from '../support/browser.js';
import { openTestSite } from '../support/site.js';

browserTest('sets the profile, makes and revokes a token, and shows why a request was refused', async () => {
  const site = await openTestSite();
  await site.post('content=x&published=soon');
  const page = await signIn(await openPage(), site);
  await follow(page, 'Settings');
  await page.getByText('"soon" is not a readable date').waitFor();
  await page.getByLabel('Bio').fill('Writes <things>');
  await press(page, 'Save profile');
  await page.getByLabel('What is the new token for?').fill('My script');
  await press(page, 'Create token');
  const token = await page.getByText(/^starpunk_/).textContent();
  await site.create('content=Hi', token);
  await page.getByRole('listitem').filter({ hasText: 'My script' }).getByRole('button').click();
  await page.getByText('Token revoked.').waitFor();
  expect((await site.post('content=Hi', token)).status).toBe(403);
  expect((await site.microformats('')).items[0].properties.note).toEqual(['Writes <things>']);
});
