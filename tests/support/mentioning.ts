import { expect } from 'vitest';
import { openTestSite } from './site.js';
import { settled, startWeb } from './web.js';

export const send = (site, source, target) =>
  site.post(new URLSearchParams({ source, target }).toString(), null, 'webmention');

/** A site with one post, and another site. `mention` puts a page there, and sends its Webmention. */
export async function setUp(moderation = 'none', ports) {
  const [site, web] = [await openTestSite({ WEBMENTION_MODERATION: moderation }, ports), await startWeb()];
  const target = await site.create('content=Mine');
  async function mention(page, path = 'post', to = target) {
    web.pages[`/${path}`] = page;
    expect((await send(site, web.url + path, to)).status).toBe(202);
    await settled(site);
  }
  const entry = (inner) =>
    `<div class="h-entry"><a class="u-in-reply-to" href="${target}"></a>${inner}</div>`;
  const reply = (text) => entry(`<p class="e-content">${text}</p>`);
  return { site, web, target, mention, entry, reply };
}
