import { expect } from 'vitest';
import { browserTest, openPage } from '../support/browser.js';
import { startWeb } from '../support/web.js';

browserTest('the browser of the tests knows no host but loopback', async () => {
  const web = await startWeb({ '/': 'Here' });
  const page = await openPage();
  // Chromium itself would take both for this machine.
  for (const host of ['other.localhost', '[::ffff:127.0.0.1]']) {
    await expect(page.goto(web.url.replace('127.0.0.1', host))).rejects.toThrow('ERR_NAME_NOT_RESOLVED');
  }
  expect(web.requests).toEqual([]);
});
