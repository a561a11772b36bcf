// The formatting buttons and their shortcuts. They type Markdown, or HTML in a post that is HTML.
import { pickPictures } from './attach.js';
import { fields, form, typeOver } from './editor-form.js';

const { content } = fields;
const isHtml = fields.format?.value === 'html';
const SHORTCUTS = { b: 'bold', i: 'italic', k: 'link' };

const MARKDOWN = {
  bold: () => wrap('**', '**'),
  italic: () => wrap('*', '*'),
  link,
  heading: () => prefixLines('## '),
  quote: () => prefixLines('> '),
  list: () => prefixLines('- '),
  picture: pickPictures,
};
const HTML = {
  bold: () => wrap('<strong>', '</strong>'),
  italic: () => wrap('<em>', '</em>'),
  link: () => wrap('<a href="https://">', '</a>'),
  heading: () => wrap('<h2>', '</h2>'),
  quote: () => wrap('<blockquote>', '</blockquote>'),
  list: () => wrap('<ul><li>', '</li></ul>'),
  picture: pickPictures,
};
const formats = isHtml ? HTML : MARKDOWN;

/** The selection without the spaces at its ends, which would keep Markdown's marks from working. */
function selection() {
  const whole = content.value.slice(content.selectionStart, content.selectionEnd);
  const start = content.selectionEnd - whole.trimStart().length;
  const text = whole.trim();
  return { start, end: start + text.length, text };
}

/** Puts marks around the selection, or takes away those that it has. */
function wrap(before, after) {
  const { start, end, text } = selection();
  const ahead = content.value.slice(0, start);
  // The inner star of bold text is no mark of italics.
  const isOnlyBold = before === '*' && ahead.endsWith('**') && !ahead.endsWith('***');
  if (ahead.endsWith(before) && content.value.startsWith(after, end) && !isOnlyBold) {
    typeOver(start - before.length, end + after.length, text);
    content.setSelectionRange(start - before.length, end - before.length);
  } else {
    typeOver(start, end, before + text + after);
    content.setSelectionRange(start + before.length, end + before.length);
  }
}

/** Makes a link of the selection, and selects the part that is still missing. */
function link() {
  const { start, end, text } = selection();
  if (/^https?:\/\/\S+$/.test(text)) {
    typeOver(start, end, `[](${text})`);
    content.setSelectionRange(start + 1, start + 1);
    return;
  }
  const opening = `[${text}](`;
  typeOver(start, end, `${opening}https://)`);
  content.setSelectionRange(start + opening.length, start + opening.length + 'https://'.length);
}

/** Starts each selected line with a mark, or takes it away if all have it. */
function prefixLines(mark) {
  const { value, selectionStart } = content;
  const start = value.slice(0, selectionStart).lastIndexOf('\n') + 1;
  const lineEnd = value.indexOf('\n', selection().end);
  const end = lineEnd === -1 ? value.length : lineEnd;
  const lines = value.slice(start, end).split('\n');
  const isMarked = lines.every((line) => line.startsWith(mark));
  typeOver(start, end, lines.map((line) => (isMarked ? line.slice(mark.length) : mark + line)).join('\n'));
}

const buttons = form.querySelector('.formats');
buttons.hidden = false;
// The text keeps the focus, so that a phone's keyboard stays open.
buttons.addEventListener('mousedown', (event) => event.preventDefault());
buttons.addEventListener('click', ({ target }) => formats[target.closest('button')?.dataset.format]?.());
content.addEventListener('keydown', (event) => {
  const name = SHORTCUTS[event.key];
  const isCommand = /Mac|iPhone|iPad/.test(navigator.userAgent) ? event.metaKey : event.ctrlKey;
  if (!name || !isCommand || event.altKey) return;
  event.preventDefault();
  formats[name]();
});
