// A live preview, and a copy of unsent text that outlives the tab. The editor works without either.
const form = document.querySelector('.editor');
const preview = document.querySelector('.preview');
const FIELDS = ['content', 'title', 'tags', 'slug', 'published', 'visibility', 'version'].filter(
  (name) => form.elements[name],
);
const key = `starpunk unsent ${form.action}`;

const read = () => Object.fromEntries(FIELDS.map((name) => [name, form.elements[name].value]));
const keep = () => localStorage.setItem(key, JSON.stringify(read()));

function fill(values) {
  for (const name of FIELDS) form.elements[name].value = values[name] ?? '';
}

function recover() {
  const [unsent, shown] = [JSON.parse(localStorage.getItem(key)), read()];
  // After a failed save the server has sent the text back, with a newer version number.
  if ('unsaved' in form.dataset) return keep();
  if (!unsent || FIELDS.every((name) => name === 'version' || unsent[name] === shown[name])) return;
  fill(unsent);
  const notice = Object.assign(document.createElement('p'), { className: 'notice', role: 'status' });
  const discard = Object.assign(document.createElement('button'), {
    type: 'button',
    textContent: 'Discard it',
  });
  discard.addEventListener('click', () => {
    fill(shown);
    localStorage.removeItem(key);
    notice.remove();
    showPreview();
  });
  notice.append('Your unsent text is back. ', discard);
  form.before(notice);
}

let latest;
async function showPreview() {
  const { content, format } = form.elements;
  const request = (latest = fetch(form.dataset.preview, {
    method: 'POST',
    body: new URLSearchParams({ content: content.value, format: format.value }),
  }).then((response) => response.json()));
  const { html } = await request.catch(() => ({}));
  if (request !== latest || html === undefined) return;
  preview.hidden = !html;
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
// The page that confirms the save removes the copy.
form.addEventListener('submit', () => sessionStorage.setItem('starpunk sent', key));

sessionStorage.removeItem('starpunk sent');
recover();
showPreview();
