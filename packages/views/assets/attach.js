// Uploads files at once. A picture that is pasted or dropped goes into the text at the caret, and what is picked
// with the file field joins the list of attachments, which can be reordered.
import { announceChange, attachmentRow, create, fields, form, post, typeOver } from './editor-form.js';

const { content } = fields;
const list = form.querySelector('.attached');
const status = create('p', { className: 'upload-state', role: 'status', hidden: true });
const isHtml = fields.format?.value === 'html';
let uploading = 0;
let placeholderCount = 0;

function report(text) {
  status.textContent = text;
  status.hidden = text === '';
}

/** Holds a file's place in the text while the owner types on. */
function insertPlaceholder() {
  placeholderCount++;
  const placeholder = `[Uploading file ${placeholderCount}…]`;
  const caret = content.selectionEnd;
  // A picture that is alone in its paragraph becomes a figure.
  const before = content.value.slice(0, caret);
  const breaksBefore = before ? 2 - /\n{0,2}$/.exec(before)[0].length : 0;
  const breaksAfter = 2 - /^\n{0,2}/.exec(content.value.slice(caret))[0].length;
  const inserted = '\n'.repeat(breaksBefore) + placeholder + '\n'.repeat(breaksAfter);
  typeOver(caret, caret, inserted);
  return { placeholder, inserted };
}

/** Puts the markup in its place. Without any, the text becomes what it was. */
function fillPlace({ placeholder, inserted }, markup) {
  const old = !markup && content.value.includes(inserted) ? inserted : placeholder;
  const start = content.value.indexOf(old);
  if (start === -1) return;
  content.setRangeText(markup, start, start + old.length, 'preserve');
  announceChange();
}

function markupOf({ kind, url }, name) {
  if (kind === 'photo') return isHtml ? `<img src="${url}" alt="">` : `![](${url})`;
  if (isHtml) return create('a', { href: url, textContent: name }).outerHTML;
  return `[${name.replace(/[\\[\]*_`<]/g, '\\$&')}](${url})`;
}

async function upload(file, place) {
  const body = new FormData();
  body.append('file', file);
  const [stored] = await post('media', body);
  // The text cannot hold a player, and the list cannot hold a file that has none.
  const goesIntoText = !stored.kind || (stored.kind === 'photo' && place);
  if (goesIntoText) return fillPlace(place ?? insertPlaceholder(), markupOf(stored, file.name));
  if (place) fillPlace(place, '');
  list.append(attachmentRow(stored));
  announceChange();
}

async function addFiles(files, { atCaret }) {
  const places = files.map(() => (atCaret ? insertPlaceholder() : undefined));
  const failures = [];
  uploading++;
  for (const [i, file] of files.entries()) {
    report(`Uploading ${file.name}…`);
    try {
      await upload(file, places[i]);
    } catch (error) {
      if (places[i]) fillPlace(places[i], '');
      failures.push(
        `${file.name} was not attached. ${error.status ? error.message : 'The site cannot be reached.'}`,
      );
    }
  }
  uploading--;
  report(failures.join(' '));
}

/** Asks for pictures to put at the caret. A phone has no other way to do that. */
export function pickPictures() {
  const picker = create('input', { type: 'file', accept: 'image/*,.heic', multiple: true });
  picker.addEventListener('change', () => addFiles([...picker.files], { atCaret: true }));
  picker.click();
}

function takeFiles(event, data) {
  // Word processors put a picture of copied text beside the text.
  if (!data?.files.length || data.types.includes('text/rtf')) return;
  event.preventDefault();
  addFiles([...data.files], { atCaret: !event.target.closest?.('.attach') });
}

function moveRow(event) {
  const button = event.target.closest('[data-move]');
  if (!button) return;
  event.preventDefault();
  const row = button.closest('li');
  // The neighbour is the one that moves, so that the button keeps the focus.
  if (button.dataset.move === 'up') row.after(row.previousElementSibling ?? '');
  else row.before(row.nextElementSibling ?? '');
  announceChange();
}

form.querySelector('.editor-bar').prepend(status);
fields['file-alt'].closest('label').hidden = true;
if (!matchMedia('(pointer: coarse)').matches)
  fields.file.previousElementSibling.append(', or drop or paste them');
fields.file.addEventListener('change', () => {
  addFiles([...fields.file.files], { atCaret: false });
  fields.file.value = '';
});
list.addEventListener('click', moveRow);
document.addEventListener('paste', (event) => takeFiles(event, event.clipboardData));
document.addEventListener('drop', (event) => takeFiles(event, event.dataTransfer));
document.addEventListener('dragover', (event) => {
  if (event.dataTransfer.types.includes('Files')) event.preventDefault();
});
addEventListener('beforeunload', (event) => {
  if (uploading > 0) event.preventDefault();
});
form.addEventListener('submit', (event) => {
  if (uploading === 0) return;
  event.preventDefault();
  report('Still uploading. Save again when it is done.');
});
