import { hasClass, textIn, type Element } from './tree.js';

/** The words that rendering adds to a note's own. */
export interface ContentWords {
  playVideo: string;
  loadsFrom: (service: string) => string;
  openPicture: string;
  backToText: string;
  toDo: string;
  done: string;
  /** The titles of callouts that have none of their own, by their kind. Any other is titled with its kind. */
  callouts: Record<string, string>;
}

export const ENGLISH_WORDS: ContentWords = {
  playVideo: 'Play video',
  loadsFrom: (service) => `Loads from ${service}`,
  openPicture: 'Open the picture',
  backToText: 'Back to the text',
  toDo: 'To do',
  done: 'Done',
  callouts: {},
};

/** Gives an element its label or title, if it needs one. */
export function addWords(element: Element, words: ContentWords): void {
  const { tag, attributes } = element;
  if (tag === 'input') attributes['aria-label'] = 'checked' in attributes ? words.done : words.toDo;
  if (hasClass(element, 'footnote-backref')) attributes['aria-label'] = words.backToText;
  if (!hasClass(element, 'callout')) return;
  const title = element.children.find((child) => typeof child === 'object');
  const [kind, translation] =
    Object.entries(words.callouts).find(([known]) => hasClass(element, `callout-${known}`)) ?? [];
  if (title && translation && textIn(title).toLowerCase() === kind) title.children = [translation];
}
