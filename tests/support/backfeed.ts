import { openTestSite } from './site.js';
import { settled } from './web.js';

/** A site whose one post has a copy. `after` lets time pass, and lists the responses that are then shown. */
export async function copiedTo(uid, service, WEBMENTION_MODERATION = 'none') {
  const site = await openTestSite({ ...service.settings, WEBMENTION_MODERATION });
  const url = await site.create(`content=Hello&mp-syndicate-to=${uid}`);
  await settled(site);
  async function after(time) {
    site.advance(time);
    await settled(site);
    const shown = await site.services.responses.under(1);
    return shown.map(({ post }) => `${post.type} ${post.author.name}`).sort();
  }
  return { site, url, after };
}
