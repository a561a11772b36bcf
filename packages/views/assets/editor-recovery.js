// Brings back text that an earlier visit to the editor left unsent.
import { askAbout, checkCopy, dropCopy, listCopies } from './editor-copies.js';
import {
  announceChange,
  create,
  fields,
  fillValues,
  form,
  isSame,
  readDefaults,
  readValues,
  setHidden,
} from './editor-form.js';

const defaults = readDefaults();
const formInAddress = new URLSearchParams(location.search).get('form');
const newAction = `${form.dataset.admin}new`;
const isReloaded = performance.getEntriesByType('navigation')[0]?.type === 'reload';
let releaseForm;

/** The name of a lock must not start with a hyphen, as a form's id may. */
function lockOf(formId) {
  return `form ${formId}`;
}

/** Marks the form as open for as long as this page lives, so that no other tab takes its copy. */
function holdForm() {
  releaseForm?.();
  const held = new Promise((resolve) => {
    releaseForm = resolve;
  });
  navigator.locks?.request(lockOf(fields['form-id'].value), () => held);
}

async function isOpenInAnotherTab({ formId }) {
  const locks = await navigator.locks?.query();
  return locks?.held.some(({ name }) => name === lockOf(formId)) ?? false;
}

function showNotice(text, ...controls) {
  const notice = create('p', { className: 'notice recovered', role: 'status' });
  notice.append(create('span', { textContent: text }), ...controls);
  form.before(notice);
  return notice;
}

function button(textContent, onclick) {
  return create('button', { type: 'button', textContent, onclick });
}

/** Goes on as the form that left the copy. The site can then tell that form's saves from a conflict. */
function restore(copy) {
  const basisOf = (formId, version = '', shown = '') => ({
    'form-id': formId,
    ...(fields.version && { version, shown }),
  });
  const own = basisOf(fields['form-id'].value, fields.version?.value, fields.shown?.value);
  const become = (values, basis) => {
    fillValues(values);
    setHidden(basis);
    holdForm();
    announceChange();
  };
  dropCopy(copy);
  become(copy, basisOf(copy.formId ?? own['form-id'], copy.version, copy.shown));
  const discard = button('Discard it', () => {
    become(defaults, { ...own, 'form-id': fields['form-id'].value });
    notice.remove();
  });
  const notice = showNotice('Your unsent text is back.', discard);
  // Once the text is a draft of its own, emptying the fields would not discard it.
  const offerDeleting = () => {
    const href = form.action.replace('/edit/', '/delete/');
    discard.replaceWith(create('a', { href, textContent: 'Delete this draft…' }));
  };
  if (!fields.version) form.addEventListener('autosaved', offerDeleting, { once: true });
}

/** For a copy that must not simply take the place of what the editor shows. */
function offer(copy) {
  const href = new URL(copy.action);
  if (copy.action === newAction && copy.formId) href.searchParams.set('form', copy.formId);
  if (copy.action === newAction && copy.page) href.searchParams.set('page', 'true');
  const discard = button('Discard it', () => {
    dropCopy(copy);
    notice.remove();
  });
  const start = (copy.title || copy.content).slice(0, 40);
  const open = create('a', { href, textContent: 'Open it' });
  const notice = showNotice(`You have unsent text from earlier: “${start}…”`, open, discard);
}

export async function recoverUnsent() {
  holdForm();
  // After a failed save, the site has sent the text back itself.
  if ('unsaved' in form.dataset) return;
  const isNew = !fields.version;
  const isUntouched = () => isSame(readValues(), defaults);
  const copies = listCopies().filter(({ action }) => action === form.action || action === newAction);

  const own = copies.find(({ formId }) => formId === formInAddress);
  if (own && isUntouched()) return restore(own);

  // The page that was reloaded may have saved its first draft, and dropped its copy, while this one was on its way.
  if (isNew && formInAddress && isReloaded) {
    const { action } = await askAbout(formInAddress);
    if (action && isUntouched()) return location.replace(action);
  }

  for (const found of copies) {
    if (await isOpenInAnotherTab(found)) continue;
    const copy = await checkCopy(found);
    if (!copy) continue;
    const isThisPost = copy.action === form.action && copy.page === fields.page?.value;
    if (!isThisPost && !isNew) continue;
    if (isThisPost && isSame(readValues(), { ...defaults, ...valuesIn(copy) })) {
      dropCopy(copy);
      continue;
    }
    const isPrefilled = isNew && Boolean(defaults.content || defaults.title || defaults.target);
    if (isThisPost && isUntouched() && !isPrefilled) restore(copy);
    else offer(copy);
    return;
  }
}

function valuesIn(copy) {
  return Object.fromEntries(Object.entries(copy).filter(([name]) => name in defaults));
}
