import { httpUrl } from '#core/properties';
import type { ParsedContent } from './parse-content.js';
import { elementsIn } from './tree.js';

/** What a note's text points at on the web. */
export interface References {
  /** The addresses that a reader can follow, each once. */
  links: string[];
  images: { url: string; alt: string }[];
}

export function referencesIn({ root }: ParsedContent): References {
  const links = new Set<string>();
  const images = [];
  for (const { tag, attributes } of elementsIn(root)) {
    const { href, src, alt = '' } = attributes;
    const url = httpUrl(href ?? src);
    if (url && tag === 'a') links.add(url);
    if (url && tag === 'img') images.push({ url, alt });
  }
  return { links: [...links], images };
}
