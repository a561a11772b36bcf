// Saves a draft while it is written. Changes to a published post stay in the browser until the owner sends them.
import { dropCopiesOf, keepCopy } from './editor-copies.js';
import {
  create,
  fields,
  form,
  formBody,
  isSame,
  post,
  readDefaults,
  readValues,
  setHidden,
} from './editor-form.js';

const PAUSE_MS = 1500;
/** Each autosave is a version on disk. So the time between two grows by a step with each, up to a limit. */
const GAP_STEP_MS = 500;
const MAX_GAP_MS = 30_000;
const RETRY_MS = 10_000;
/** Half of one of these is no use, and half an address would be taken for good. */
const SAVED_ON_LEAVING = ['slug', 'published', 'target'];

const state = form.querySelector('.save-state');
const isDraft = fields.was?.value !== 'published';
/** After a conflict, only a press of a button may save over the other version. */
const savesByItself = isDraft && !('conflict' in form.dataset);

/** What the site has, as far as this page knows. */
let saved = 'unsaved' in form.dataset ? undefined : readDefaults();
let sequence = 0;
let latestRequest = 0;
let requestCount = 0;
let sentAt = 0;
let timer;
let hasCopy = true;
let hasFailed = false;
let isSubmitted = false;

/** Numbers changes and requests in one order, which also holds across reloads. */
function nextSequence() {
  sequence = Math.max(sequence + 1, Date.now());
  return sequence;
}

function isUnsaved() {
  return !isSame(readValues(), saved);
}

function show(...parts) {
  state.classList.toggle('failed', hasFailed);
  if (parts.length > 1 || state.textContent !== parts[0]) state.replaceChildren(...parts);
}

/** Keeps or drops the browser's copy, according to whether the site lacks something. */
function updateCopy() {
  const formId = fields['form-id'].value;
  dropCopiesOf(formId);
  if (!isUnsaved()) return;
  const basis = { version: fields.version?.value, shown: fields.shown?.value, page: fields.page?.value };
  hasCopy = keepCopy(form.action, { ...readValues(), ...basis, formId, changedAt: nextSequence() });
  // With the form's id in the address, a reload or Back leads to this very form.
  if (!fields.version) setFormInAddress(formId);
}

function setFormInAddress(formId) {
  const url = new URL(location.href);
  if (formId) url.searchParams.set('form', formId);
  else url.searchParams.delete('form');
  if (url.href !== location.href) history.replaceState(null, '', url);
}

function onChange() {
  isSubmitted = false;
  updateCopy();
  if (savesByItself) {
    saveIn(Math.max(PAUSE_MS, sentAt + Math.min(requestCount * GAP_STEP_MS, MAX_GAP_MS) - Date.now()));
  }
  hasFailed &&= isUnsaved();
  if (hasFailed) return;
  if (!isUnsaved()) show('');
  else show(isDraft || !hasCopy ? 'Not saved yet' : 'Your changes are only in this browser');
}

/** Starts no second timer, so that typing without a pause is saved too. */
function saveIn(delay) {
  timer ??= setTimeout(save, delay);
}

function cancelSave() {
  clearTimeout(timer);
  timer = undefined;
}

async function save(leftOut = SAVED_ON_LEAVING.filter((name) => name === document.activeElement?.name)) {
  cancelSave();
  const values = readValues();
  const body = formBody();
  for (const name of leftOut) {
    body.delete(name);
    values[name] = saved?.[name];
  }
  if (isSame(values, saved) || isBlank(values)) return;

  const request = nextSequence();
  body.set('sequence', request);
  latestRequest = request;
  requestCount++;
  sentAt = Date.now();
  const id = /\/edit(\/\d+)$/.exec(form.action)?.[1] ?? '';
  const savedBefore = saved;
  // Until the answer comes, the site may have either text.
  saved = undefined;
  try {
    const answer = await post(`autosave${id}`, body);
    if (request === latestRequest) onSaved(values, answer);
  } catch (error) {
    if (request !== latestRequest) return;
    const isRefused = error.status === 400;
    if (isRefused) saved = savedBefore;
    onFailed(error);
    if (isRefused && leftOut !== SAVED_ON_LEAVING) await saveTextAlone(error.message);
  }
}

/** A wrong address or date must not keep the text from being saved. */
async function saveTextAlone(refusal) {
  await save(SAVED_ON_LEAVING);
  if (hasFailed) return;
  hasFailed = true;
  show(`Your text is saved, but not this: ${refusal}`);
}

function isBlank({ content, title, summary, target = '', attachments }) {
  return (content + title + summary + target).trim() === '' && attachments.length === 0;
}

function onSaved(values, { action, basis }) {
  saved = values;
  hasFailed = false;
  setHidden(basis);
  form.action = action;
  history.replaceState(null, '', action);
  updateCopy();
  show(isUnsaved() ? 'Not saved yet' : 'Saved as a draft');
  form.dispatchEvent(new Event('autosaved'));
}

function onFailed({ status, message }) {
  hasFailed = true;
  const kept = hasCopy ? ' Your text is kept in this browser.' : '';
  if (status === 401) {
    const href = `${form.dataset.admin}login`;
    const signIn = create('a', { href, target: '_blank', textContent: 'Sign in in a new tab' });
    show(`Not saved: you are signed out.${kept} `, signIn);
  } else if (status === 404 || status === 409) {
    show(`Not saved. ${message} Press “Save draft” to see what to do.`);
  } else {
    show(`Not saved. ${status ? message : 'The site cannot be reached.'}${kept}`);
  }
  const mayPass = !status || status === 401 || status === 429 || status >= 500;
  if (mayPass) saveIn(RETRY_MS);
}

function onSubmit(event) {
  if (event.defaultPrevented) return;
  isSubmitted = true;
  cancelSave();
  if (!fields.version) setFormInAddress(fields['form-id'].value);
  latestRequest = nextSequence();
  setHidden({ sequence: latestRequest });
}

function saveNow() {
  if (savesByItself && !isSubmitted && (timer || hasFailed)) save();
}

export function startAutosave() {
  // A bookmark of the empty editor must open a new form each time.
  if (!fields.version) setFormInAddress(undefined);
  if (!saved) updateCopy();
  else if (isUnsaved()) onChange();

  form.addEventListener('input', onChange);
  form.addEventListener('focusout', ({ target }) => {
    if (SAVED_ON_LEAVING.includes(target.name) && !isSubmitted && isUnsaved()) onChange();
  });
  // On the document, so that it comes after the listeners that may stop the form.
  document.addEventListener('submit', onSubmit);
  document.addEventListener('visibilitychange', saveNow);
  addEventListener('online', saveNow);
  addEventListener('beforeunload', (event) => {
    if (!hasCopy && !isSubmitted && isUnsaved()) event.preventDefault();
  });
  document.addEventListener('keydown', (event) => {
    if (!(event.ctrlKey || event.metaKey) || !['s', 'Enter'].includes(event.key)) return;
    event.preventDefault();
    if (savesByItself) save();
  });
}
