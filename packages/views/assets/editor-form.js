// The editor's form, and the ways in which its scripts read it, fill it and send it.
export const form = document.querySelector('.editor');
export const fields = form.elements;

const TEXT_FIELDS = [
  'content',
  'title',
  'summary',
  'tags',
  'slug',
  'published',
  'visibility',
  'response',
  'target',
];
const BOXES = ['pinned', 'syndicate-to'];
const TIMEOUT_MS = 20_000;
/** A request can outlive its page only if it is smaller than 64 KiB. */
const MAX_KEEPALIVE_BYTES = 60_000;

export function create(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

/** Tells the other scripts that a field was changed by a script. */
export function announceChange() {
  form.dispatchEvent(new Event('input'));
}

/** What stands for a picture while it uploads must never be saved. */
function withoutPlaceholders(text) {
  return text.replace(/\[Uploading file \d+…\]/g, '');
}

/** What the owner has entered. */
export function readValues(from = form) {
  const data = new FormData(from);
  const removed = data.getAll('remove');
  const attachments = data
    .getAll('url')
    .map((url, i) => ({ kind: data.getAll('kind')[i], url, alt: data.getAll('alt')[i] }))
    .filter(({ url }) => !removed.includes(url));
  return {
    ...Object.fromEntries(TEXT_FIELDS.map((name) => [name, from.elements[name]?.value])),
    ...Object.fromEntries(BOXES.map((name) => [name, data.getAll(name)])),
    content: withoutPlaceholders(from.elements.content.value),
    attachments,
  };
}

/** What the fields held when the page arrived. On a slow line, typing begins before the scripts do. */
export function readDefaults() {
  const copy = form.cloneNode(true);
  copy.reset();
  return readValues(copy);
}

export function isSame(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The reverse of `readValues`. */
export function fillValues(values) {
  for (const name of TEXT_FIELDS) {
    if (fields[name] && values[name] !== undefined) fields[name].value = values[name];
  }
  for (const box of form.querySelectorAll('[type=checkbox]')) {
    if (values[box.name]) box.checked = values[box.name].includes(box.value);
  }
  form.querySelector('.attached').replaceChildren(...values.attachments.map(attachmentRow));
  if (values.target) form.querySelector('.response').open = true;
}

export function attachmentRow({ kind, url, alt = '' }) {
  const row = form.querySelector('template').content.firstElementChild.cloneNode(true);
  for (const [name, value] of Object.entries({ kind, url, alt, remove: url })) {
    row.querySelector(`[name=${name}]`).value = value;
  }
  row
    .querySelector('.thumbnail')
    .replaceChildren(kind === 'photo' ? create('img', { src: url, alt: '' }) : kind);
  return row;
}

/** Sets hidden fields, and adds those that the form lacks. */
export function setHidden(values) {
  for (const [name, value] of Object.entries(values)) {
    if (fields[name]) fields[name].value = value;
    else form.append(create('input', { type: 'hidden', name, value }));
  }
}

/** The form without its files. */
export function formBody() {
  const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === 'string'));
  body.set('content', withoutPlaceholders(fields.content.value));
  return body;
}

/** Posts to a path below `/admin/`, and gives the JSON answer. A refusal rejects with an error that has its `status`. */
export async function post(path, body) {
  const isUpload = body instanceof FormData;
  const response = await fetch(form.dataset.admin + path, {
    method: 'POST',
    body,
    headers: { Accept: 'application/json' },
    keepalive: document.hidden && !isUpload && String(body).length < MAX_KEEPALIVE_BYTES,
    signal: isUpload ? undefined : AbortSignal.timeout(TIMEOUT_MS),
  });
  const answer = await response.json().catch(() => undefined);
  if (response.ok && answer) return answer;
  // A redirect leads to the sign-in page.
  const status = response.redirected ? 401 : response.status;
  const message = status === 401 ? 'You are signed out.' : answer?.error_description;
  throw Object.assign(new Error(message ?? `The site answered with status ${status}.`), { status });
}

/** Types over a stretch of the text, in such a way that Undo takes it back. */
export function typeOver(start, end, text) {
  const { content } = fields;
  content.focus();
  content.setSelectionRange(start, end);
  // `execCommand` is deprecated, but nothing else adds to the browser's undo history.
  if (document.execCommand('insertText', false, text)) return;
  content.setRangeText(text, start, end, 'end');
  announceChange();
}
