// If a form of the settings is sent after the session has ended, this fills it in again once the owner is back.
const form = document.querySelector('[data-keep-typed]');
const key = `starpunk typed ${form.action}`;
const fields = [...form.querySelectorAll('[type=text], [type=color], textarea, select')];

const kept = JSON.parse(localStorage.getItem(key));
localStorage.removeItem(key);
const hasSignedInSince =
  /\/(admin\/login|auth\/)/.test(document.referrer) || !document.referrer.startsWith(location.origin);
if (kept && hasSignedInSince && kept.length === fields.length) {
  for (const [i, field] of fields.entries()) field.value = kept[i];
  const notice = document.createElement('p');
  notice.className = 'notice';
  notice.textContent = 'What you typed before signing in is back. It is not saved yet.';
  form.prepend(notice);
}

form.addEventListener('submit', () =>
  localStorage.setItem(key, JSON.stringify(fields.map(({ value }) => value))),
);
