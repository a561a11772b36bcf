// The editor's scripts. Each adds one comfort, and the form works without any of them.
import './attach.js';
import './editor-bar.js';
import './editor-formatting.js';
import './editor-preview.js';
import './editor-response.js';
import './editor-tags.js';
import { startAutosave } from './editor-autosave.js';
import { fields, form } from './editor-form.js';
import { recoverUnsent } from './editor-recovery.js';

// Enter moves on from the title, and does nothing in any other one-line field.
form.addEventListener('keydown', (event) => {
  const isOneLine = event.target.matches('input:not([type=file])');
  if (event.key !== 'Enter' || event.isComposing || !isOneLine) return;
  event.preventDefault();
  if (event.target === fields.title) fields.content.focus();
  if (event.target === fields.target) fields.target.blur();
});

// A page that the browser has kept for Back knows nothing of what was saved since.
addEventListener('pageshow', (event) => {
  if (event.persisted) location.reload();
});

const copyButton = form.querySelector('.copy-link');
if (copyButton && navigator.clipboard) {
  copyButton.hidden = false;
  copyButton.addEventListener('click', async () => {
    await navigator.clipboard.writeText(form.querySelector('.secret-link a').href);
    copyButton.textContent = 'Copied';
  });
}

// These scripts keep unsent text themselves, together with the version that it belongs to.
form.autocomplete = 'off';
form.classList.add('scripted');
startAutosave();
recoverUnsent();
