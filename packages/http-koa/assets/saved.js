// The editor's text has arrived, so its copy can go.
if (document.querySelector('main > .notice'))
  localStorage.removeItem(sessionStorage.getItem('starpunk sent'));
sessionStorage.removeItem('starpunk sent');
