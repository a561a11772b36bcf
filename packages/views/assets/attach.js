// Uploads what is picked, dropped or pasted at once, and lists it in the editor with a field for its alt text.
const box = document.querySelector('.attach');
const form = box.closest('form');
const status = Object.assign(document.createElement('p'), {
  className: 'notice',
  role: 'status',
  hidden: true,
});
const field = (row, name) => row.querySelector(`[name=${name}]`);
let uploading = 0;

export function readAttachments() {
  const rows = [...box.querySelectorAll('li')].filter((row) => !field(row, 'remove').checked);
  return rows.map((row) =>
    Object.fromEntries(['kind', 'url', 'alt'].map((name) => [name, field(row, name).value])),
  );
}

export function showAttachments(attachments) {
  box.querySelector('ul').replaceChildren(...attachments.map(toRow));
}

function toRow({ kind, url, alt = '' }) {
  const row = box.querySelector('template').content.firstElementChild.cloneNode(true);
  for (const [name, value] of Object.entries({ kind, url, alt, remove: url })) field(row, name).value = value;
  const picture = kind === 'photo' && Object.assign(new Image(), { src: url, alt: '' });
  row.querySelector('.thumbnail').replaceChildren(picture || kind);
  return row;
}

async function upload(file) {
  const body = new FormData();
  body.append('file', file);
  const response = await fetch(box.dataset.upload, {
    method: 'POST',
    body,
    headers: { Accept: 'application/json' },
  });
  const answer = await response.json().catch(() => ({ error_description: 'Sign in again in a new tab.' }));
  if (!Array.isArray(answer)) throw new Error(answer.error_description);
  const [{ kind, url }] = answer;
  if (kind) box.querySelector('ul').append(toRow({ kind, url }));
  else form.elements.content.value += `\n[${file.name}](${url})`;
  form.dispatchEvent(new Event('input'));
}

async function attach(files) {
  const failures = [];
  uploading++;
  for (const file of files) {
    Object.assign(status, { hidden: false, textContent: `Uploading ${file.name}…` });
    await upload(file).catch((error) => failures.push(`${file.name} was not attached. ${error.message}`));
  }
  uploading--;
  Object.assign(status, { hidden: failures.length === 0, textContent: failures.join(' ') });
}

box.prepend(status);
form.elements['file-alt'].closest('label').hidden = true;
form.elements.file.previousElementSibling.append(', or drop or paste them');
form.elements.file.addEventListener('change', ({ target }) => {
  attach([...target.files]);
  target.value = '';
});
for (const [type, holder] of [
  ['drop', 'dataTransfer'],
  ['paste', 'clipboardData'],
]) {
  document.addEventListener(type, (event) => {
    // Word processors put a picture of copied text beside the text.
    if (!event[holder]?.files.length || event[holder].types.includes('text/rtf')) return;
    event.preventDefault();
    attach([...event[holder].files]);
  });
}
document.addEventListener(
  'dragover',
  (event) => event.dataTransfer.types.includes('Files') && event.preventDefault(),
);
form.addEventListener('submit', (event) => {
  if (uploading === 0) return;
  event.preventDefault();
  status.textContent = 'Still uploading. Save again when it is done.';
});
