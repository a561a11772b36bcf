import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { onTestFinished, test } from 'vitest';

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

/** No page reaches another machine, whatever pictures and players its posts have. */
const LOOPBACK_ONLY = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1';

/** One browser serves all the files of a test process, and ends with that. */
let launching;

/** A test that needs Chromium. Without one it is skipped, except in CI. */
export function browserTest(name, run, timeout) {
  const guarded = ({ skip }) =>
    executablePath || process.env.CI ? run() : skip('Chromium is not on the PATH');
  test(name, guarded, timeout);
}

/** A tab in a browser profile of its own. */
export async function openPage(options = {}) {
  const browser = await (launching ??= chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic', LOOPBACK_ONLY],
  }));
  const context = await browser.newContext(options);
  context.setDefaultTimeout(15_000);
  onTestFinished(() => context.close());
  return context.newPage();
}

// Both wait for the scripts of the page that follows.
export const press = (page, name) =>
  page
    .getByRole('button', { name, exact: true })
    .click()
    .then(() => page.waitForLoadState());
export const follow = (page, name) =>
  page
    .getByRole('link', { name, exact: true })
    .first()
    .click()
    .then(() => page.waitForLoadState());

export async function signIn(page, site) {
  await page.goto(await site.services.loginLinks.create());
  await press(page, 'Sign in');
  await page.getByText('You are signed in.').waitFor();
  return page;
}
