import type { MarkdownIt } from 'markdown-it';

const BOX = /^\[([ xX])\](?=\s|$)/;

/** Turns `[ ]` and `[x]` at the start of a list item into a checkbox. The kept plug-ins for it need Node 22. */
export function taskLists(markdown: MarkdownIt): void {
  markdown.core.ruler.after('block', 'task_lists', ({ tokens }) => {
    for (const [i, item] of tokens.entries()) {
      if (item.type !== 'list_item_open' || tokens[i + 1]?.type !== 'paragraph_open') continue;
      const text = tokens[i + 2];
      const box = BOX.exec(text?.content ?? '');
      if (!text || !box) continue;
      item.attrSet('class', 'task');
      text.content = text.content.replace(BOX, `<input type="checkbox"${box[1] === ' ' ? '' : ' checked'}>`);
    }
  });
}
