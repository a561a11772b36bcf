// Keeps the label of the main button true to the fields. `admin/editor-words.ts` has the same rule for the server.
import { fields, form } from './editor-form.js';

const label = form.querySelector('.editor-bar .primary span');
/** The site's clock decides what is in the future, and not this device's. */
const clockOffset = Number(form.dataset.now) - Date.now();
// Swedish dates have the order of a date field.
const siteTime = new Intl.DateTimeFormat('sv-SE', {
  timeZone: form.dataset.timeZone,
  dateStyle: 'short',
  timeStyle: 'short',
});
const readable = new Intl.DateTimeFormat('en', { timeZone: 'UTC', dateStyle: 'medium', timeStyle: 'short' });

function outcome() {
  if (fields.visibility.value === 'private') return 'Save privately';
  const date = fields.published?.value ?? '';
  const now = siteTime.format(Date.now() + clockOffset).replace(' ', 'T');
  const instant = Date.parse(`${date}Z`);
  if (date > now && instant) return `Schedule for ${readable.format(instant)}`;
  return 'live' in form.dataset ? 'Update' : 'Publish';
}

function update() {
  const text = outcome();
  if (label.textContent !== text) label.textContent = text;
}

form.addEventListener('input', update);
// The chosen time can pass while the editor is open, and a browser refills the fields after Back without an event.
setInterval(update, 1000);
update();
