// A live preview, and a copy of unsent text that outlives the tab. The editor works without either.
import { readAttachments, showAttachments } from './attach.js';

const form = document.querySelector('.editor');
const preview = document.querySelector('.preview');
const FIELDS = ['content', 'title', 'tags', 'slug', 'published', 'visibility', 'version', 'shown'].filter(
  (name) => form.elements[name],
);
const key = `starpunk unsent ${form.action}`;

const read = () => ({
  ...Object.fromEntries(FIELDS.map((name) => [name, form.elements[name].value])),
  attachments: readAttachments(),
});
// Each tab has its own copy, which it prefers, beside the one that all tabs share.
const stores = [sessionStorage, localStorage];
const keep = () => stores.forEach((store) => store.setItem(key, JSON.stringify(read())));

function fill(values) {
  for (const name of FIELDS) form.elements[name].value = values[name] ?? '';
  showAttachments(values.attachments);
}

function recover() {
  const [unsent, shown] = [JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key)), read()];
  // After a failed save the server has sent the text back, with a newer version number.
  if ('unsaved' in form.dataset) return keep();
  // On a slow line, typing begins before this script has arrived.
  if (!unsent && shown.content !== form.elements.content.defaultValue) return keep();
  if (
    !unsent ||
    JSON.stringify({ ...unsent, version: shown.version, shown: shown.shown }) === JSON.stringify(shown)
  )
    return;
  fill(unsent);
  const notice = Object.assign(document.createElement('p'), { className: 'notice', role: 'status' });
  const discard = Object.assign(document.createElement('button'), {
    type: 'button',
    textContent: 'Discard it',
  });
  discard.addEventListener('click', () => {
    fill(shown);
    for (const store of stores) store.removeItem(key);
    notice.remove();
    showPreview();
  });
  notice.append('Your unsent text is back. ', discard);
  form.before(notice);
}

let latest;
async function showPreview() {
  const { content, format, lineBreaks } = form.elements;
  const request = (latest = fetch(form.dataset.preview, {
    method: 'POST',
    body: new URLSearchParams({
      content: content.value,
      format: format?.value,
      lineBreaks: lineBreaks?.value,
    }),
  }).then((response) => response.json()));
  const { html } = await request.catch(() => ({}));
  if (request !== latest || html === undefined) return;
  preview.querySelector('.prose').innerHTML = html;
}

let timer;
form.addEventListener('input', () => {
  clearTimeout(timer);
  timer = setTimeout(showPreview, 250);
  keep();
});
form.addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.querySelector('.primary').click();
});
addEventListener('pagehide', () => sessionStorage.getItem(key) && keep());
// The page that confirms the save removes the copy.
form.addEventListener('submit', () => sessionStorage.setItem('starpunk sent', key));

sessionStorage.removeItem('starpunk sent');
preview.hidden = false;
preview.dataset.live = '';
recover();
showPreview();
