// Shows the page that the post responds to, once its address has been entered.
import { create, fields, form, post } from './editor-form.js';

const place = form.querySelector('.other-page');

async function showOtherPage() {
  const target = fields.target.value.trim();
  if (!target) return place.replaceChildren();
  const hint = create('p', { className: 'hint', textContent: 'Reading that page…' });
  place.replaceChildren(hint);
  try {
    const { html } = await post('citation/preview', new URLSearchParams({ target }));
    if (hint.isConnected) place.innerHTML = html;
  } catch (error) {
    hint.textContent = `That page could not be read. ${error.message}`;
  }
}

if (place) {
  form.querySelector('[value=cite]').addEventListener('click', (event) => {
    event.preventDefault();
    showOtherPage();
  });
  fields.target.addEventListener('change', showOtherPage);
  fields.target.addEventListener('paste', () => setTimeout(showOtherPage));
  // The site did not wait for a slow page. It does not ask for a private post's unless the owner does.
  if (!place.hasChildNodes() && fields.visibility.value !== 'private') showOtherPage();
}
