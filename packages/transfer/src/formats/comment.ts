import { httpUrl } from '#core/properties';
import { escapeHtml, paragraphText } from '#core/rendering';
import type { ImportedResponse } from '#core/responses';
import { innerText, replaceElements } from './html.js';

/** A comment that the old site showed under a post. */
export interface Comment {
  type: ImportedResponse['post']['type'];
  /** Its own address, by which it is known again. */
  url: string;
  html: string;
  published?: string;
  authorName?: string;
  authorUrl?: string;
  /** The e-mail and IP address that the old site kept of its author. They are taken out wherever they stand. */
  secrets?: (string | undefined)[];
}

export function asResponse({
  type,
  url,
  html,
  published,
  authorName = '',
  authorUrl,
  secrets = [],
}: Comment): ImportedResponse {
  const redacted = (text: string): string =>
    secrets.reduce<string>((rest, secret) => (secret ? rest.replace(patternFor(secret), '…') : rest), text);
  // People type their e-mail address into the wrong field.
  const name = redacted(textIn(authorName).replace(/(?<=^|\s)([^\s@]+)@\S+\.\S+/g, '$1'));
  const home = httpUrl(authorUrl);
  const isHomePage = home && !new URL(home).username && redacted(home) === home;
  const hasText = type === 'reply' || type === 'mention';
  return {
    source: url,
    host: new URL(url).hostname,
    receivedAt: published ? Date.parse(published) : 0,
    post: {
      type,
      url,
      text: hasText ? redacted(textIn(withAddressesShown(html))) : undefined,
      published,
      author: { name: name || 'Anonymous', url: isHomePage ? home : undefined },
    },
  };
}

function patternFor(text: string): RegExp {
  return new RegExp(text.replace(/[^\w@]/g, '\\$&'), 'gi');
}

function textIn(html: string): string {
  return paragraphText({ content: html, format: 'html' });
}

/** A response is plain text, in which a link would lose its address. */
function withAddressesShown(html: string): string {
  return replaceElements(html, (element) => {
    const url = element.name === 'a' && httpUrl(element.attribs.href);
    const text = url && innerText(element);
    return text && !URL.canParse(text) ? escapeHtml(`${text} (${url})`) : undefined;
  });
}
