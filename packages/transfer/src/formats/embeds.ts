import type { Remark } from '../import/report.js';
import { find, link, replaceElements, type HtmlElement } from './html.js';

/** These only dress up a quotation that stands beside them. */
const DECORATING_SCRIPT =
  /twitter\.com\/widgets|instagram\.com\/|tiktok\.com\/embed|embed\.bsky\.app|flickr\.com\/assets|player\.vimeo\.com\/api/;

/** A post runs no scripts and no Flash. What they showed becomes a link if it has an address, or else a remark. */
export function withoutScriptedEmbeds(html: string, remarks: Remark[]): string {
  if (!/<(script|object|embed|form)\b/i.test(html)) return html;
  return replaceElements(html, (element) => {
    if (!['script', 'object', 'embed', 'form'].includes(element.name)) return undefined;
    const address = addressIn(element);
    // WordPress puts a link beside its preview of a file.
    if (DECORATING_SCRIPT.test(address) || element.attribs.class === 'wp-block-file__embed') return '';
    const page = pageFor(address);
    if (page) return `<div>${link(page)}</div>`;
    remarks.push({
      kind: 'other',
      detail: `Its <${element.name}>${address && ` for ${address.slice(0, 100)}`} does not work here.`,
    });
    return undefined;
  });
}

function addressIn(element: HtmlElement): string {
  const { src, data } = element.attribs;
  return src ?? data ?? find(element, 'embed')?.attribs.src ?? find(element, 'param')?.attribs.value ?? '';
}

function pageFor(address: string): string | undefined {
  const youTubeId = /youtube(?:-nocookie)?\.com\/v\/([\w-]{11})/.exec(address)?.[1];
  if (youTubeId) return `https://www.youtube.com/watch?v=${youTubeId}`;
  const vimeoId = /vimeo\.com\/moogaloop\.swf\?clip_id=(\d+)/.exec(address)?.[1];
  if (vimeoId) return `https://vimeo.com/${vimeoId}`;
  const gist = /gist\.github\.com\/([\w/-]+)\.js/.exec(address)?.[1];
  return gist && `https://gist.github.com/${gist}`;
}
