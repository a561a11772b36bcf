import { expect } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from '../support/browser.js';
import { quarters, video } from '../support/images.js';
import { openTestSite } from '../support/site.js';

const png = (width) => quarters(width).png().toBuffer();
const file = (buffer) => ({ name: 'picked', mimeType: 'application/octet-stream', buffer });

/** Pastes or drops a file while the caret is at this place. */
const put = (textarea, type, caret, bytes) =>
  textarea.evaluate(
    (target, [name, at, content]) => {
      const data = new globalThis.DataTransfer();
      data.items.add(new File([Uint8Array.from(content)], name));
      target.setSelectionRange(at, at);
      const Kind = name === 'drop' ? globalThis.DragEvent : globalThis.ClipboardEvent;
      target.dispatchEvent(new Kind(name, { bubbles: true, dataTransfer: data, clipboardData: data }));
    },
    [type, caret, [...bytes]],
  );

for (const javaScriptEnabled of [true, false]) {
  browserTest(
    `reorders photos and previews them ${javaScriptEnabled ? 'with' : 'without'} JavaScript`,
    async () => {
      const site = await openTestSite();
      const photo = ['a', 'b', 'c'].map((alt) => ({ value: `${site.url}static/icon.svg?${alt}`, alt }));
      const url = await site.create({ name: ['Three photos'], content: ['Look'], photo });
      const page = await signIn(
        await openPage({ javaScriptEnabled, viewport: { width: 360, height: 700 } }),
        site,
      );
      await page.goto(`${site.url}admin/edit/1`);
      await page.getByLabel('Move up').last().click();
      await page.waitForLoadState();
      await page.getByLabel('Move down').first().click();
      await page.waitForLoadState();
      await press(page, 'Preview');
      const preview = page.getByLabel('Preview');
      await preview.getByRole('heading', { name: 'Three photos' }).waitFor();
      await preview.locator('.full-size:first-child [alt=c]').waitFor();
      expect((await site.source(url)).photo).toEqual(photo);
      await press(page, 'Update');
      await page.getByText('Saved.').waitFor();
      expect((await site.source(url)).photo.map(({ alt }) => alt)).toEqual(['c', 'a', 'b']);
    },
  );
}

browserTest(
  'attaches by picker, puts a pasted or dropped picture at the caret, and warns before deleting a file in use',
  async () => {
    const site = await openTestSite();
    const page = await signIn(await openPage(), site);
    await follow(page, 'Write');
    await page.getByText('or drop or paste them').waitFor();
    const altFields = page.getByLabel('Alt text', { exact: true });
    await page.locator('[type=file]').setInputFiles(file(await png(10)));
    await altFields.fill('Picked');
    const text = page.locator('textarea');
    await text.fill('One.\n\nTwo. Three.');
    await put(text, 'paste', 10, await png(20));
    await put(text, 'drop', 4, await png(30));
    const placed = /^One\.\n\n!\[\]\(\S+\)\n\nTwo\.\n\n!\[\]\(\S+\)\n\n Three\.$/;
    await expect.poll(() => text.inputValue()).toMatch(placed);
    await put(text, 'paste', 2, Buffer.alloc(0));
    await page.getByText('was not attached').waitFor();
    await page.waitForURL(/edit\/1$/);
    await expect.poll(async () => (await site.services.notes.as('owner').get(1)).content).toMatch(placed);
    await page.reload();
    await expect.poll(() => text.inputValue()).toMatch(placed);
    await press(page, 'Publish');
    await page.getByText('Published.').waitFor();
    const { photo } = await site.source(page.url());
    expect(photo.map(({ alt }) => alt)).toEqual(['Picked']);
    const pictures = await page
      .locator('.e-content .full-size')
      .evaluateAll((links) => links.map(({ href }) => href));

    await page.goto(`${site.url}admin/media`);
    expect(await page.getByText('Used in').count()).toBe(3);
    await follow(page, 'Delete…');
    await page.getByText('this file is in use').waitFor();
    await press(page, 'Delete anyway');
    await page.getByText('File deleted.').waitFor();
    // The two were uploaded at the same time, so either may be the newest.
    expect((await Promise.all(pictures.map((url) => site.status(url)))).sort()).toEqual([200, 404]);
  },
);

browserTest(
  'attaches and removes without JavaScript, and keeps the text when a file is refused',
  async () => {
    const site = await openTestSite({ MAX_UPLOAD_MIB: '1' });
    const page = await signIn(await openPage({ javaScriptEnabled: false }), site);
    await follow(page, 'Write');
    await page.getByLabel('Content').fill('Look');
    await page.getByLabel('Tags').fill('kept');
    await page.locator('[type=file]').setInputFiles(file(video(2 << 20)));
    await press(page, 'Publish');
    await page.getByText('larger than the limit').waitFor();
    await page.locator('[type=file]').setInputFiles(file(await png(10)));
    await page.getByLabel('Alt text for the new files').fill('Colours');
    await press(page, 'Publish');
    await page.getByAltText('Colours').waitFor();
    const url = page.url();
    expect(await site.source(url)).toMatchObject({ content: ['Look'], category: ['kept'] });

    await follow(page, 'Edit');
    await page.getByLabel('Remove').check();
    await press(page, 'Update');
    await page.getByText('Saved.').waitFor();
    expect((await site.source(url)).photo).toBeUndefined();
  },
);
