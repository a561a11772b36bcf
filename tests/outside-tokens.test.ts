import { expect, onTestFinished, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { PROVIDER_STYLES, startProvider } from './support/provider.js';
import { openTestSite } from './support/site.js';

async function siteWith(style) {
  const provider = await startProvider(style);
  onTestFinished(provider.close);
  return { provider, site: await openTestSite({ ADMIN_ME: provider.me }) };
}

test.each(PROVIDER_STYLES)("takes only the owner's tokens from a provider like %s", async (style) => {
  const { provider, site } = await siteWith(style);
  const token = provider.issue('create');
  expect(await site.status(await site.create('content=Hi', token))).toBe(200);
  await expectRefusal(site.post('content=Hi', 'made-up'), 403, 'forbidden');
  await expectRefusal(
    site.post('content=Hi', provider.issue('create', { me: 'https://example.org/' })),
    403,
    'forbidden',
  );
  expect(JSON.stringify(site.logs)).not.toContain(token);
});

test('fails closed while the provider is down, and still takes its own tokens', async () => {
  const { provider, site } = await siteWith('indiekit');
  provider.override('/introspect', { status: 502 });
  await expectRefusal(site.post('content=Hi', provider.issue()), 503, 'temporarily_unavailable');
  await site.create('content=Hi');
  expect(JSON.stringify(provider.requests)).not.toContain(site.token);
});
