import { createRouter } from '#http-koa/app';
import { expect, test } from 'vitest';
import { openTestSite } from './support/site.js';

test('no route shows a visitor any trace of a hidden note or its tags', async () => {
  const site = await openTestSite();
  const shown = await site.create('content=Common words&category=common&published=2020-01-15');
  const kinds = {
    draft: 'post-status=draft',
    private: 'visibility=private',
    unlisted: 'visibility=unlisted',
    future: 'published=2999-01-01',
    deleted: '',
  };
  for (const [kind, form] of Object.entries(kinds)) {
    const date = kind === 'future' ? '' : 'published=1999-07-01';
    const url = await site.create(
      `name=Zebra ${kind}&content=Common zebra&category[]=COMMON&category[]=zebra&${form}&${date}`,
    );
    if (kind === 'deleted') await site.post({ action: 'delete', url });
  }

  // Each route, with each value that its parameters might take.
  const values = ['common', 'common-words', '2', '2020', '01', '1999', '07', '2020-01', '1999-07'];
  const fill = (path) =>
    path.includes(':') ? values.flatMap((value) => fill(path.replace(/:\w+/, value))) : [path];
  const routes = createRouter(site.container).stack.filter(({ methods }) => methods.includes('GET'));
  const paths = routes.flatMap(({ path }) => fill(path.replace(/[{}]/g, '').slice(1))).concat('archive');
  const queries = ['', '?q=common', '?before=99999999999999_9', '?after=0_0', '?status=draft'];
  let found = 0;
  for (const path of paths) {
    for (const query of queries) {
      const response = await site.get(path + query);
      const text = await response.text();
      expect(text, path + query).not.toMatch(
        response.ok ? /[Zz]ebra|COMMON|archive\/[12]999|[12]999-0/ : /zebra/i,
      );
      if (text.includes(shown)) found++;
      // Only a page that a visitor gets at all has lists to page through.
      if (!response.ok && query === '') break;
    }
  }
  expect(found).toBeGreaterThan(20);
  for (const path of [
    'tag/zebra',
    'tag/zebra/feed.json',
    'note/zebra-draft',
    'note/zebra-private',
    'note/zebra-future',
  ]) {
    expect(await site.status(path), path).toBe(404);
  }
  expect(await site.text('search?q=zebra')).not.toContain('h-entry');
});
