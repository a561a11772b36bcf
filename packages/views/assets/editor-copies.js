// Copies of unsent text, which this browser keeps until the site has that text. Each form has its own.
const PREFIX = 'starpunk unsent ';
const ADMIN = new URL('../admin/', import.meta.url).href;

/** Says whether it worked. A browser's storage can be full, or switched off. */
export function keepCopy(action, copy) {
  try {
    localStorage.setItem(`${PREFIX}${action} ${copy.formId}`, JSON.stringify(copy));
    return true;
  } catch {
    return false;
  }
}

/** This site's copies, newest first. `action` is the address that a copy's form is sent to. */
export function listCopies() {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(PREFIX + ADMIN))
      .map((key) => ({
        changedAt: 0,
        ...JSON.parse(localStorage.getItem(key)),
        key,
        action: key.split(' ')[2],
      }))
      .sort((a, b) => b.changedAt - a.changedAt);
  } catch {
    return [];
  }
}

export function dropCopy({ key }) {
  localStorage.removeItem(key);
}

export function dropCopiesOf(formId) {
  for (const copy of listCopies()) if (copy.formId === formId) dropCopy(copy);
}

/** What the site has of a form: the `sequence` of its last save, and its post's `action`. Empty if it does not say. */
export function askAbout(formId) {
  const url = `${ADMIN}autosave?form=${encodeURIComponent(formId)}`;
  return fetch(url, { headers: { Accept: 'application/json' } })
    .then((response) => response.json())
    .catch(() => ({}));
}

/** Asks the site about a copy. Drops it if its text has arrived, and else gives it with the post that it belongs to. */
export async function checkCopy(copy) {
  if (!copy.formId) return copy;
  const answer = await askAbout(copy.formId);
  if (!(answer.sequence >= copy.changedAt)) return { ...copy, action: answer.action ?? copy.action };
  // Its tab may still be open, and have written more meanwhile.
  if (listCopies().find(({ key }) => key === copy.key)?.changedAt === copy.changedAt) dropCopy(copy);
  return undefined;
}
