import { expect } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from './support/browser.js';
import { quarters, video } from './support/images.js';
import { openTestSite } from './support/site.js';

const png = (width) => quarters(width).png().toBuffer();
const file = (buffer) => ({ name: 'picked', mimeType: 'application/octet-stream', buffer });

browserTest('attaches by picker, drop and paste, and warns before deleting a file in use', async () => {
  const site = await openTestSite();
  const page = await signIn(await openPage(), site);
  await follow(page, 'Write');
  await page.getByText('or drop or paste them').waitFor();
  const altFields = page.getByLabel('Alt text', { exact: true });
  await page.locator('[type=file]').setInputFiles(file(await png(10)));
  await altFields.fill('Picked');
  for (const [i, type] of ['drop', 'paste'].entries()) {
    await page.locator('textarea').evaluate(
      (target, [name, bytes]) => {
        const data = new globalThis.DataTransfer();
        data.items.add(new File([Uint8Array.from(bytes)], name));
        const Kind = name === 'drop' ? globalThis.DragEvent : globalThis.ClipboardEvent;
        target.dispatchEvent(new Kind(name, { bubbles: true, dataTransfer: data, clipboardData: data }));
      },
      [type, [...(await png(20 + 10 * i))]],
    );
    await altFields.nth(i + 1).fill(type);
  }
  await page.reload();
  await press(page, 'Publish');
  await page.getByText('Published.').waitFor();
  const { photo } = await site.source(page.url());
  expect(photo.map(({ alt }) => alt)).toEqual(['Picked', 'drop', 'paste']);

  await page.goto(`${site.url}admin/media`);
  expect(await page.getByText('Used in').count()).toBe(3);
  await follow(page, 'Delete…');
  await page.getByText('this file is in use').waitFor();
  await press(page, 'Delete anyway');
  await page.getByText('File deleted.').waitFor();
  expect(await site.status(photo[2].value)).toBe(404);
});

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
    await press(page, 'Save');
    await page.getByText('Saved.').waitFor();
    expect((await site.source(url)).photo).toBeUndefined();
  },
);
