import { escapeHtml } from '#core/rendering';
import type { Remark } from '../import/report.js';
import {
  classesOf,
  figure,
  find,
  innerHtml,
  innerText,
  link,
  player,
  replaceElements,
  type HtmlElement,
} from './html.js';

/** A part of a post that only some readers see. */
const GATED_BLOCK = /<!--\s?kg-gated-block:begin\s([^>]*)-->([^]*?)(?:<!--\s?kg-gated-block:end\s?-->|$)/g;

/** Rewrites the cards that need Ghost's own styles and scripts, and leaves out what visitors did not see. */
export function withPlainCards(html: string, remarks: Remark[]): string {
  const visible = html.replace(GATED_BLOCK, (_, readers: string, content: string) => {
    if (/nonMember:"?true/.test(readers)) return content;
    remarks.push({ kind: 'other', detail: 'A card that was only for members is left out.' });
    return '';
  });
  return replaceElements(visible.replace(/<!--kg-card-(begin|end): \w+-->/g, ''), plainCard);
}

function plainCard(card: HtmlElement): string | undefined {
  const kind = classesOf(card)
    .map((name) => /^kg-(\w+)-card$/.exec(name)?.[1])
    .find(Boolean);
  const html = (selector: string): string => innerHtml(find(card, selector));
  const text = (selector: string): string => innerText(find(card, selector));
  const href = (): string => find(card, 'a')?.attribs.href ?? '';
  switch (kind) {
    case 'bookmark': {
      const description = escapeHtml(text('.kg-bookmark-description'));
      const quote = `<blockquote><p>${link(href(), text('.kg-bookmark-title'))}<br>${description}</p></blockquote>`;
      return figure(quote, html('figcaption'));
    }
    case 'callout':
      return `<blockquote>${html('.kg-callout-emoji')} ${html('.kg-callout-text')}</blockquote>`;
    case 'toggle':
      return `<details><summary>${escapeHtml(text('.kg-toggle-heading-text'))}</summary>${html('.kg-toggle-content')}</details>`;
    case 'audio':
    case 'video':
      return figure(
        player(kind, find(card, kind)?.attribs.src ?? ''),
        html('figcaption') || html('.kg-audio-title'),
      );
    case 'file':
      return `<p>${link(href(), text('.kg-file-card-title') || text('.kg-file-card-filename'))} ${html('.kg-file-card-caption')}</p>`;
    case 'signup':
      return '';
    default:
      return undefined;
  }
}
