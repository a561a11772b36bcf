import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from '../support/browser.js';
import { filesIn } from '../support/folders.js';
import { quarters } from '../support/images.js';
import { faultsOf } from '../support/page-faults.js';
import { openTestSite } from '../support/site.js';
import { unzipped } from '../support/unzip.js';
import { startWeb } from '../support/web.js';

const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, timezoneId: 'Europe/Lisbon' };

/** The controls of the admin that are too small for a thumb. Links within a sentence are left out. */
const SMALL_CONTROLS = `[...document.querySelectorAll('button, select, summary, nav a, .button, .rows > li > a')]
  .filter((control) => control.checkVisibility() && control.getBoundingClientRect().height < 40)
  .map((control) => 'too small: ' + control.textContent)`;

/** A phone that is signed in. `look` notes what is wrong with the page that it shows. */
async function phoneOn(site) {
  const page = await openPage(PHONE);
  const faults = [];
  let response;
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('response', (latest) => {
    if (latest.request().isNavigationRequest() && latest.ok()) response = latest;
  });
  async function look() {
    const isAdmin = page.url().includes('/admin');
    const found = [
      ...(await faultsOf(page, await response.text())),
      ...(isAdmin ? await page.evaluate(SMALL_CONTROLS) : []),
    ];
    faults.push(...found.map((fault) => `${page.url()}: ${fault}`));
  }
  await signIn(page, site);
  return { page, faults, look };
}

const photo = async () => ({
  name: 'photo.png',
  mimeType: 'image/png',
  buffer: await quarters(600).png().toBuffer(),
});

async function setUp({ page, look }) {
  await look();
  await page.getByLabel('Name of the site').fill('The Mill');
  await page.getByLabel('Your name').fill('The miller');
  await page.getByLabel('Your photo').setInputFiles(await photo());
  expect(await page.getByLabel('Time zone').inputValue()).toBe('Europe/Lisbon');
  await press(page, 'Continue');
  await look();
  await page.getByLabel('New password').fill('a long password');
  await press(page, 'Set password');
  await page.getByText('Your site is ready.').waitFor();
}

async function writeAndShowAFriend({ page, look }, site) {
  await look();
  await page.getByLabel('Content').fill('asdf rough idea');
  await page.waitForURL(/admin\/edit/);
  await page.getByLabel('Title', { exact: true }).fill('Grinding');
  await page.getByLabel('Title', { exact: true }).press('Enter');
  await page.getByLabel('Tags').fill('flour, mils');
  await page.locator('.attach [type=file]').setInputFiles(await photo());
  await page.getByLabel('Alt text', { exact: true }).fill('Colours');
  await press(page, 'Make a secret link');
  await page.getByRole('button', { name: 'Revoke link' }).waitFor();
  const link = await page.locator('.secret-link a').getAttribute('href');
  expect(await site.text(link)).toContain('asdf rough idea');
  expect(await site.text('')).not.toContain('Grinding');
  await press(page, 'Publish');
  await page.waitForURL(`${site.url}note/grinding`);
  await look();
}

async function addAPageAndABookmark({ page, look }, site) {
  await page.goto(`${site.url}admin`);
  await follow(page, 'New page');
  await page.getByLabel('Title', { exact: true }).fill('About');
  await page.getByLabel('Content').fill('We grind.');
  await press(page, 'Publish');
  await page.waitForURL(`${site.url}about`);
  await look();

  await follow(page, 'Write');
  await follow(page, 'Settings');
  await look();
  const bookmarklet = await page.getByRole('link', { name: 'Post this' }).getAttribute('href');
  const web = await startWeb({ '/': '<title>Stones & wheels</title>' });
  await page.goto(web.url);
  await page.evaluate(decodeURIComponent(bookmarklet.replace('javascript:', '')));
  await page.waitForURL(/admin\/new/);
  await press(page, 'Publish');
  await page.getByRole('link', { name: 'Stones & wheels' }).waitFor();
  await look();
}

async function arrange({ page, look }, site) {
  await page.goto(`${site.url}admin`);
  await look();
  await page
    .getByRole('listitem')
    .filter({ hasText: 'Grinding' })
    .getByRole('button', { name: 'Pin' })
    .click();
  await follow(page, 'Settings');
  await follow(page, 'Tags');
  await follow(page, 'Rename mils');
  await page.getByLabel('New name').fill('mills');
  await press(page, 'Rename');
  await look();

  await follow(page, 'Site');
  await page.getByLabel('Language for readers').selectOption('German');
  await page.getByLabel('Your other profiles').fill('miller@example.org');
  await page.getByRole('checkbox', { name: 'Photos' }).uncheck();
  await press(page, 'Move Archive up');
  await page.getByLabel('Accent colour').fill('#33ccff');
  await press(page, 'Save');
  await look();
}

async function takeTheData({ page, look }) {
  await follow(page, 'Data');
  await press(page, 'Back up now');
  await expect.poll(() => page.reload().then(() => page.content())).toContain('Last good backup');
  await look();
  const downloading = page.waitForEvent('download');
  await page.getByRole('link', { name: 'Download everything' }).click();
  const zip = await (await downloading).path();
  expect(await filesIn(await unzipped(await readFile(zip)))).toContain(join('pages', 'about.md'));

  await page
    .getByLabel('A file of up to')
    .setInputFiles({ name: 'old.md', mimeType: 'text/markdown', buffer: Buffer.from('Old words') });
  await press(page, 'Check the file');
  await page.getByRole('button', { name: 'Import now' }).waitFor();
  await look();
  await press(page, 'Import now');
  await page.getByText('Imported: 1 added').waitFor();
}

browserTest(
  'an owner with only a phone and one login link makes a site, and lives in it',
  async () => {
    const site = await openTestSite();
    const phone = await phoneOn(site);
    for (const step of [setUp, writeAndShowAFriend, addAPageAndABookmark, arrange, takeTheData])
      await step(phone, site);

    const { page, look, faults } = phone;
    await follow(page, 'Settings');
    await press(page, 'Sign in another device');
    await look();
    const laptop = await openPage();
    await laptop.goto(await page.locator('.secret').textContent());
    await press(laptop, 'Sign in');
    expect(laptop.url()).toBe(`${site.url}admin`);

    await follow(page, 'The Mill');
    await look();
    expect(await page.locator('.masthead a').allTextContents()).toEqual([
      'The Mill',
      'Archiv',
      'About',
      'Schlagwörter',
      'Suche',
    ]);
    expect(await page.locator('.entry').first().innerText()).toMatch(/Angeheftet\s+Grinding[^]*mills/);
    const { items } = await site.microformats('');
    expect(items[0].properties).toMatchObject({ name: ['The miller'], email: ['mailto:miller@example.org'] });
    expect(site.services.settings.timeZone).toBe('Europe/Lisbon');
    expect(faults).toEqual([]);
  },
  240_000,
);
