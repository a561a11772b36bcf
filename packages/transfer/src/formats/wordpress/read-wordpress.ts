import { basename, dirname } from 'node:path';
import { unescape } from 'node:querystring';
import { messageOf } from '#core/errors';
import type { Candidate, Imported, ReadOptions, Skipped } from '../../import/candidate.js';
import { linksInto, SkippedCounts, TagRedirects } from '../services.js';
import { xmlItems } from '../xml-elements.js';
import { accessTo } from './access.js';
import { idOf, termsOf, typeOf } from './fields.js';
import { Library } from './library.js';
import { fromWordPress } from './post.js';

/** The types of item in which WordPress and its plugins keep their settings, layouts and records. */
const PLUMBING =
  /^(wp_|acf-|elementor_|et_|fl-|wpforms|nf_|frm_|mc4wp|jp_|vp_|ml-|polylang_|tablepress_)|^(nav_menu_item|revision|custom_css|safecss|customize_changeset|oembed_cache|wpcf7_contact_form|scheduled-action|product_variation|amp_validated_url)$/;
/** The types that hold what visitors and customers have sent in. */
const PERSONAL =
  /^(shop_|flamingo_|edd_(payment|log))|^(feedback|user_request|give_payment|guest-author|ap_\w+)$/;

/** The files of one WordPress export (WXR). A post may show the attachments of any of them. */
export async function* readWordPress(paths: string[], options: ReadOptions): AsyncIterable<Candidate> {
  const library = await Library.read(paths);
  const skipped = new SkippedCounts();
  const redirects = new TagRedirects();
  /** The title of each post, by what identifies it. */
  const titles = new Map<string, string | undefined>();
  async function* itemsIn(path: string): AsyncIterable<Candidate> {
    const links = linksInto(dirname(path), 'wp-content', 'uploads');
    for await (const item of xmlItems(path)) {
      const type = typeOf(item);
      const reason = reasonToSkip(type);
      if (reason) skipped.add(type, reason);
      if (reason || item.textOf('wp:status') === 'auto-draft') continue;
      const { status, visibility } = accessTo(item);
      if (status === 'published' && visibility === 'public') {
        for (const { slug, name } of termsOf(item)) redirects.add(unescape(slug), name);
      }
      const read = (): Imported | Skipped => {
        item.checkWellFormed();
        const post = fromWordPress(item, library, options);
        return 'skipped' in post ? post : { ...post, links, mediaHosts: library.mediaHosts };
      };
      const name = [type, item.textOf('wp:post_id'), item.textOf('title', 'link')].join(' ').trim();
      const id = idOf(item);
      if (!titles.has(id)) titles.set(id, item.textOf('title'));
      // The importer would take it for the earlier one, and say nothing.
      const isClash = titles.get(id) !== item.textOf('title');
      yield isClash
        ? { name, remark: { kind: 'failed', detail: 'An earlier item has the same id.' } }
        : { name, read };
    }
  }
  for (const path of paths) {
    try {
      yield* itemsIn(path);
    } catch (error) {
      yield { name: basename(path), remark: { kind: 'failed', detail: messageOf(error) } };
    }
  }
  yield* redirects.candidates;
  yield* skipped.candidates;
}

function reasonToSkip(type: string): string | undefined {
  if (type === 'attachment') return 'A file comes along with the posts that show it or link to it.';
  if (type === 'wp_block') return 'A reusable block is part of the posts that use it.';
  if (PERSONAL.test(type)) return "These hold other people's data.";
  return PLUMBING.test(type) ? 'These are settings or records, not posts.' : undefined;
}
