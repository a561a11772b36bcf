import { addressAtStart } from './to-html.js';

/** A web address, and where it stands in a text. */
export interface Address {
  url: string;
  index: number;
}

/** The web addresses in plain text. Each ends where it would in a note. */
export function addressesIn(text: string): Address[] {
  const found: Address[] = [];
  let end = 0;
  for (const { index } of text.matchAll(/(?<![a-z\d])https?:\/\//gi)) {
    const url = index < end ? undefined : addressAtStart(text.slice(index));
    if (!url) continue;
    found.push({ url, index });
    end = index + url.length;
  }
  return found;
}
