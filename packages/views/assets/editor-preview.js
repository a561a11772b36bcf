// The live preview and the word count. The Preview button shows the preview in the place of the text.
import { form, formBody, post } from './editor-form.js';

const PAUSE_MS = 300;
const preview = form.querySelector('.preview');
const toggle = form.querySelector('[value=preview]');
let timer;
let latestRequest;

async function refresh() {
  const request = post('preview', formBody());
  latestRequest = request;
  const answer = await request.catch(() => undefined);
  if (request !== latestRequest || !answer) return;
  preview.firstElementChild.innerHTML = answer.html;
  form.querySelector('.word-count').textContent = `${answer.words} ${answer.words === 1 ? 'word' : 'words'}`;
}

toggle.ariaPressed = 'false';
toggle.addEventListener('click', (event) => {
  event.preventDefault();
  toggle.ariaPressed = String(form.classList.toggle('previewing'));
});
form.addEventListener('input', () => {
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MS);
});
preview.hidden = false;
refresh();
