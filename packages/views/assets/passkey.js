// Shows the forms that need a passkey, and fills their `credential` field before they are sent.
const toBytes = (text) =>
  Uint8Array.from(atob(text.replace(/-/g, '+').replace(/_/g, '/')), (c) => c.charCodeAt(0));
const toText = (bytes) =>
  btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replace(/\+/g, '-')
    .replace(/\//g, '_')
    .replace(/=/g, '');
const PARTS = ['clientDataJSON', 'attestationObject', 'authenticatorData', 'signature', 'userHandle'];

async function askForCredential(optionsUrl) {
  const publicKey = await (await fetch(optionsUrl, { method: 'POST' })).json();
  publicKey.challenge = toBytes(publicKey.challenge);
  for (const holder of [publicKey.user ?? [], publicKey.excludeCredentials ?? []].flat())
    holder.id = toBytes(holder.id);
  const { id, type, response } = await navigator.credentials[publicKey.user ? 'create' : 'get']({
    publicKey,
  });
  const parts = PARTS.filter((name) => response[name]).map((name) => [name, toText(response[name])]);
  return JSON.stringify({
    id,
    rawId: id,
    type,
    response: Object.fromEntries(parts),
    clientExtensionResults: {},
  });
}

for (const form of document.querySelectorAll('form[data-passkey]')) {
  form.hidden = !window.PublicKeyCredential;
  const notice = Object.assign(document.createElement('p'), { className: 'notice error', role: 'alert' });
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    try {
      form.elements.credential.value = await askForCredential(form.dataset.passkey);
      form.submit();
    } catch (error) {
      notice.textContent = `The passkey did not work: ${error.message}`;
      form.before(notice);
    }
  });
}
