import { isBlank, type Element, type Node } from './tree.js';

/** Turns a paragraph that holds only a picture into a figure, with the picture's title as its caption. */
export function makeFigure(paragraph: Element): void {
  const content = onlyChildOf(paragraph);
  const picture = content?.tag === 'a' ? onlyChildOf(content) : content;
  if (!content || picture?.tag !== 'img') return;
  const { title, ...attributes } = picture.attributes;
  picture.attributes = attributes;
  const caption: Node[] = title ? [{ tag: 'figcaption', attributes: {}, children: [title] }] : [];
  paragraph.tag = 'figure';
  paragraph.children = [content, ...caption];
}

function onlyChildOf({ children }: Element): Element | undefined {
  const [first, second] = children.filter((node) => !isBlank(node));
  return second === undefined && typeof first === 'object' ? first : undefined;
}
