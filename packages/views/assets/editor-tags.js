// Suggests the site's tags for the one that is being typed. The browser's own list can only complete the first.
import { announceChange, create, fields, form } from './editor-form.js';

const MAX_SUGGESTIONS = 6;
const field = fields.tags;
const list = form.querySelector('.suggestions');
const known = [...form.querySelectorAll('#known-tags option')].map(({ value }) => value);

function suggest() {
  const entered = field.value.split(/[,，、]/).map((tag) => tag.trim());
  const lowered = entered.map((tag) => tag.toLowerCase());
  const isLastWhole = known.some((tag) => tag.toLowerCase() === lowered.at(-1));
  const begun = isLastWhole ? '' : lowered.at(-1);
  const whole = isLastWhole ? entered : entered.slice(0, -1);
  const matches = known.filter(
    (tag) => tag.toLowerCase().includes(begun) && !lowered.includes(tag.toLowerCase()),
  );
  const buttons = matches.slice(0, MAX_SUGGESTIONS).map((tag) => {
    const onclick = () => enter([...whole, tag]);
    return create('button', { type: 'button', textContent: tag, dir: 'auto', onclick });
  });
  list.replaceChildren(...buttons);
}

function enter(tags) {
  field.value = `${tags.filter(Boolean).join(', ')}, `;
  field.focus();
  announceChange();
}

if (field && known.length > 0) {
  field.removeAttribute('list');
  list.hidden = false;
  form.addEventListener('input', ({ target }) => {
    if (target === field || target === form) suggest();
  });
  suggest();
}
