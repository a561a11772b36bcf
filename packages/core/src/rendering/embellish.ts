import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';

/** What a page adds to sanitised content, and a feed does without. */
export interface Embellishments {
  /** The level of the first heading. The others follow it without a gap. */
  topHeading: number;
  /** More attributes for the image at a URL. */
  image(url: string): Record<string, string>;
  /** Safe HTML for a block of code, if the language is known. */
  code(text: string, language: string): string | undefined;
}

export function embellish(parent: Tree.ParentNode, extras: Embellishments, outline: number[] = []): void {
  for (const element of parent.childNodes.filter((node) => 'tagName' in node)) {
    const { tagName, attrs, childNodes } = element;
    const own = Object.fromEntries(attrs.map(({ name, value }) => [name, value]));
    const add = (more: Record<string, string>): void => {
      element.attrs = Object.entries({ ...own, ...more }).map(([name, value]) => ({ name, value }));
    };
    if (tagName === 'img') {
      const { width, height, ...rest } = extras.image(own.src ?? '');
      add({ ...rest, ...(width && height && !own.width && !own.height && { width, height }) });
    }
    const level = Number(/^h([1-6])$/.exec(tagName)?.[1]);
    if (level) {
      while (outline.at(-1)! >= level) outline.pop();
      element.tagName = `h${Math.min(6, extras.topHeading + outline.push(level) - 1)}`;
    }
    // They scroll sideways, which has to work from the keyboard too.
    if (tagName === 'pre' || tagName === 'table') add({ tabindex: '0' });

    const [text, more] = childNodes;
    const language =
      tagName === 'code' && parent.nodeName === 'pre' && /language-(\S+)/.exec(own.class ?? '')?.[1];
    const html = language && text && 'value' in text && !more && extras.code(text.value, language);
    if (html) element.childNodes = parseFragment(html).childNodes;
    else embellish(element, extras, outline);
  }
}
