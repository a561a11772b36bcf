import axe from 'axe-core';
import { expect } from 'vitest';
import { browserTest, follow, openPage } from '../support/browser.js';
import { formOf, quarters } from '../support/images.js';
import { longArticle } from '../support/long-article.js';
import { openTestSite } from '../support/site.js';

/** The article in a tab. Requests for other sites are listed in `foreign`, and answered here. */
async function openArticle(options) {
  const site = await openTestSite();
  const upload = await site.post(
    formOf(['file', await quarters(1200, 800).png().toBuffer()]),
    site.token,
    'micropub/media',
  );
  const url = await site.create({ content: [longArticle(upload.headers.get('Location'))] });
  const page = await openPage(options);
  const foreign = [];
  const complaints = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  await page.route(
    ({ hostname }) => hostname !== 'localhost',
    (route) => {
      foreign.push(route.request().url());
      return route.fulfill({ contentType: 'text/html', body: '<p>Playing</p>' });
    },
  );
  await page.goto(url, { waitUntil: 'networkidle' });
  return { page, foreign, complaints };
}

browserTest('a video contacts nobody until the reader asks for it', async () => {
  const { page, foreign } = await openArticle();
  const player = page.getByRole('link', { name: 'Play video' });
  await player.hover();
  expect(foreign).toEqual([]);
  await player.click();
  await page.frameLocator('iframe').getByText('Playing').waitFor();
  expect(foreign).toEqual(['https://www.youtube-nocookie.com/embed/abcdefghijk?autoplay=1']);
});

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 320],
]) {
  browserTest(
    `an article with every form is accessible, fits ${width} pixels, and its links land`,
    async () => {
      const { page, complaints } = await openArticle({ colorScheme, viewport: { width, height: 700 } });
      const { violations } = await page.evaluate(`${axe.source}; axe.run({ preload: false })`);
      expect(violations.map(({ id, nodes }) => `${id} at ${nodes[0].html}`)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBe(0);
      for (const [link, target] of [
        ['[1]', 'church clock'],
        ['Back to the text', '[1]'],
        ['the second part', 'The way back'],
      ]) {
        await follow(page, link);
        expect(await page.locator(':target').textContent()).toContain(target);
      }
      expect(complaints).toEqual([]);
    },
  );
}
