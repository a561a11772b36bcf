import { unescape } from 'node:querystring';
import GithubSlugger, { slug } from 'github-slugger';
import { hasClass, headingLevel, textIn, type Element } from './tree.js';

/** Makes the ids of these elements unique, and gives each heading without one the id that GitHub would. */
export function assignIds(elements: Element[]): void {
  const taken = new Set<string>();
  for (const { attributes } of elements) {
    if (attributes.id === undefined) continue;
    const id = attributes.id.trim().replace(/\s+/g, '-');
    delete attributes.id;
    if (id !== '' && !taken.has(id)) attributes.id = id;
    taken.add(id);
  }
  const slugger = new GithubSlugger();
  for (const heading of elements.filter((element) => headingLevel(element) && !element.attributes.id)) {
    const words = heading.children.filter(
      (node) => typeof node === 'string' || !hasClass(node, 'footnote-ref'),
    );
    const text = words.map(textIn).join('').trim();
    let id = slugger.slug(text);
    while (taken.has(id)) id = slugger.slug(text);
    if (id !== '') heading.attributes.id = id;
  }
}

/** The id among these that a link such as `#part-two` means. Obsidian writes the heading itself: `#Part%20Two`. */
export function targetId(href: string, ids: Set<string>): string | undefined {
  const fragment = unescape(href.slice(1));
  return [fragment, fragment.replace(/\s+/g, '-'), slug(fragment)].find((id) => ids.has(id));
}
