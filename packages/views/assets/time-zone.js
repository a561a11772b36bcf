// Offers this device's time zone beside the list of zones.
const field = document.querySelector('[data-time-zone]');
const list = field.querySelector('select');
const { timeZone } = Intl.DateTimeFormat().resolvedOptions();

function choose() {
  // The browser may know a zone by a newer name than the server does.
  if (![...list.options].some(({ value }) => value === timeZone)) list.add(new Option(timeZone, timeZone));
  list.value = timeZone;
}

function offer() {
  const button = document.createElement('button');
  button.type = 'button';
  button.className = 'offer';
  button.textContent = `Use ${timeZone.replaceAll('_', ' ')}, like this device`;
  button.addEventListener('click', () => {
    choose();
    button.remove();
    list.focus();
  });
  field.append(button);
}

if (timeZone && !list.disabled && list.value !== timeZone) {
  if (field.dataset.timeZone === 'choose') choose();
  else offer();
}
