// The editor's text has arrived, so its copies can go, unless the shared one is another tab's by now.
const key = sessionStorage.getItem('starpunk sent');
if (key && document.querySelector('main > .notice')) {
  if (localStorage.getItem(key) === sessionStorage.getItem(key)) localStorage.removeItem(key);
  sessionStorage.removeItem(key);
}
sessionStorage.removeItem('starpunk sent');
