// The site's settings: those from the environment, and those that the owner saves in the admin.
export { handleOf, toAccountName } from './fediverse-names.js';
export { knownLanguages, languageName } from './language.js';
export type { PublishSettings, PublishTarget } from './publish-settings.js';
export { CHOICES_KEY, SavedSettings, withChoices } from './saved-settings.js';
export type { Environment } from './setting-reader.js';
export { DEFAULT_DESCRIPTION, DEFAULT_NAME, readSettings, type Link, type Settings } from './settings.js';
export type { MenuEntry, SiteChoices } from './site-choices.js';
export { VERSION } from './version.js';
