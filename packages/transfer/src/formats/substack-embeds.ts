import { unescape } from 'node:querystring';
import { httpUrl } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import type { Remark } from '../import/report.js';
import {
  classesOf,
  figure,
  find,
  innerHtml,
  innerText,
  link,
  picture,
  replaceElements,
  type HtmlElement,
} from './html.js';
import { listAt, textAt } from './json-paths.js';

/** The buttons and forms that only work on Substack. */
const FURNITURE =
  /^(subscription-widget-wrap(-editor)?|paywall-jump|image-link-expand|install-substack-app-embed|community-chat)$/;
const OWN_BUTTON = /^%%|\/subscribe\b|\/comments\b|action=share|substack\.com\/(refer|app)\b/;

/** Rewrites what Substack drew with scripts from an element's `data-attrs`, and leaves out its buttons. */
export function withPlainEmbeds(html: string, remarks: Remark[]): string {
  return replaceElements(html, (element) => {
    const classes = classesOf(element);
    if (classes.some((name) => FURNITURE.test(name))) return '';
    if (classes.includes('button-wrapper') || classes.includes('captioned-button-wrap')) {
      return OWN_BUTTON.test(find(element, 'a')?.attribs.href ?? '') ? '' : undefined;
    }
    if (classes.includes('image-link')) return linkedPicture(element);
    if (classes.includes('footnote-anchor')) {
      const { id = '', href = '' } = element.attribs;
      return `<sup class="footnote-ref"><a id="${escapeHtml(id)}" href="${escapeHtml(href)}">${innerHtml(element)}</a></sup>`;
    }
    if (classes.includes('footnote')) return footnote(element, remarks);
    if (classes.includes('file-embed-wrapper')) {
      return `<p>${link(find(element, 'a')?.attribs.href ?? '', innerText(find(element, '.file-embed-details-h1')))}</p>`;
    }
    const isEmbed = element.attribs['data-attrs'] && element.name !== 'img' && element.name !== 'iframe';
    return isEmbed ? embed(element, remarks) : undefined;
  });
}

/** The address of a picture in full size, which Substack wraps in that of its resizing service. */
function original(url = ''): string {
  const wrapped = /\/image\/fetch\/.*?\/(https?%3A.*)$/i.exec(url)?.[1];
  return wrapped ? unescape(wrapped) : url;
}

function linkedPicture(anchor: HtmlElement): string | undefined {
  const image = find(anchor, 'img');
  if (!image) return undefined;
  const url = original(image.attribs.src);
  const href = original(anchor.attribs.href);
  const html = picture(url, image.attribs.alt);
  return href && href !== url ? `<a href="${escapeHtml(href)}">${html}</a>` : html;
}

function footnote(element: HtmlElement, remarks: Remark[]): string {
  const number = find(element, 'a');
  const id = escapeHtml(number?.attribs.id ?? element.attribs.id ?? '');
  const text = withPlainEmbeds(innerHtml(find(element, '.footnote-content')), remarks);
  const back = ` <a href="${escapeHtml(number?.attribs.href ?? '')}" class="footnote-backref">↩︎</a>`;
  const item = text.replace(/(<\/p>)?$/, (end) => back + end);
  return `<ol start="${Number(innerText(number)) || 1}"><li id="${id}">${item}</li></ol>`;
}

function embed(element: HtmlElement, remarks: Remark[]): string | undefined {
  const [kind = element.name] = classesOf(element);
  const data = dataOf(element);
  const text = (...paths: string[]): string => escapeHtml(textAt(data, ...paths) ?? '');
  if (kind === 'mention-wrap') return text('name');
  if (kind === 'latex-rendered') return `<div class="math display">${text('persistentExpression')}</div>`;
  const pictures = kind === 'image3' ? [data] : listAt(data, 'gallery.images');
  if (pictures.length > 0) {
    const shown = pictures.map((image) =>
      picture(original(textAt(image, 'src')), textAt(data, 'gallery.alt', 'alt')),
    );
    return figure(shown.join('\n'), text('gallery.caption', 'title'));
  }
  if (find(element, 'iframe')) return undefined;
  const instagramId = textAt(data, 'instagram_id');
  const url = instagramId
    ? `https://www.instagram.com/p/${instagramId}/`
    : httpUrl(textAt(data, 'url', 'canonical_url'));
  if (url) {
    const words = text('full_text', 'truncated_body_text', 'caption', 'body').replaceAll('\n', '<br>');
    return `<blockquote>${words && `<p>${words}</p>`}<p>${link(url, textAt(data, 'title', 'name'))}</p></blockquote>`;
  }
  if (innerText(element) || find(element, 'img')) return undefined;
  remarks.push({ kind: 'template', detail: `Its ${kind} is not in the export.` });
  return '';
}

function dataOf({ attribs }: HtmlElement): unknown {
  const json = attribs['data-attrs'] ?? '';
  try {
    // Some are escaped twice.
    return JSON.parse(json.startsWith('{&quot;') ? json.replaceAll('&quot;', '"') : json);
  } catch {
    return undefined;
  }
}
