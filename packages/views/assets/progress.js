// Keeps the status of work in the background up to date, and loads its outcome at the end.
const status = document.querySelector('main [role="status"]');

async function check() {
  const html = await (await fetch(location.href)).text();
  const page = new DOMParser().parseFromString(html, 'text/html');
  if (page.querySelector('[data-progress]'))
    status.textContent = page.querySelector('main [role="status"]').textContent;
  else location.reload();
}

// A check that fails, as on a train, is made up for by the next.
setInterval(() => check().catch(() => {}), 1000);
