import type { MarkdownIt } from 'markdown-it';

/** Chinese and Japanese put no space after an address, so their punctuation has to end it. */
const PUNCTUATION = /[、。，：；！？「」『』（）【】《》〈〉]/;

export function cjkAddresses({ linkify }: MarkdownIt): void {
  const matchAtStart = linkify.matchAtStart.bind(linkify);
  linkify.matchAtStart = (text) => {
    const match = matchAtStart(text);
    const end = match?.raw.search(PUNCTUATION) ?? -1;
    return end < 0 ? match : matchAtStart(text.slice(0, end));
  };
}
