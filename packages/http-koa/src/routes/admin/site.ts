import { SavedSettings, type MenuEntry, type SiteChoices } from '#config';
import { SiteUrls } from '#core/site-urls';
import { DEFAULT_ACCENT, SitePage, type MenuItem } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { LOG } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { reportError } from '../../context/response.js';
import { defineRoutes } from '../define-routes.js';

export const siteRoutes = defineRoutes(
  { saved: SavedSettings, pages: PageSender, sessionAuth: SessionAuth, urls: SiteUrls, log: LOG },
  (router, { saved, pages, sessionAuth, urls, log }) => {
    const owner = new OwnerRouter(router, sessionAuth);

    owner.get('/admin/site', (ctx) => pages.render(ctx, SitePage, { typed: {} }));

    owner.post('/admin/site', async (ctx, form) => {
      const typedMenu = form.has('place') ? menuIn(form) : undefined;
      try {
        await saved.save({ ...choicesIn(form), menu: typedMenu?.map(toEntry) });
        sessionAuth.redirect(ctx, urls.to(form.has('up') ? '/admin/site#menu' : '/admin/site'), 'Saved.');
      } catch (error) {
        const { message } = reportError(ctx, error, log);
        await pages.render(ctx, SitePage, { error: message, typed: Object.fromEntries(form), typedMenu });
      }
    });
  },
);

/** A field that the form does not have stays as it is. */
export function choicesIn(form: URLSearchParams): SiteChoices {
  const fields: Partial<Record<string, string>> = Object.fromEntries(form);
  const { name, description, language, timezone, links, accent, css } = fields;
  // A colour field cannot be empty.
  const isDefaultAccent = form.has('default-accent') || accent === DEFAULT_ACCENT;
  return {
    name,
    description,
    language,
    timeZone: timezone,
    profiles: links?.split(/[,;]?(?:\s+|$)/).filter(Boolean),
    accent: isDefaultAccent ? '' : accent,
    css,
  };
}

function menuIn(form: URLSearchParams): MenuItem[] {
  const labels = form.getAll('label');
  const addresses = form.getAll('url');
  const shown = form.getAll('show').map(Number);
  const rows = form.getAll('place').map((place, i) => ({
    place,
    label: labels[i]?.trim() ?? '',
    url: addresses[i]?.trim() ?? '',
    isHidden: !shown.includes(i),
  }));
  const moved = Number(form.get('up'));
  if (moved > 0) rows.splice(moved - 1, 0, ...rows.splice(moved, 1));
  return rows.filter(({ place, label, url }) => place || label || url);
}

function toEntry({ place, label, url, isHidden }: MenuItem): MenuEntry {
  return place ? { place, isHidden } : { label, url };
}
