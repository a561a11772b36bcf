import { JobQueue } from '#core/queue';
import Router from '@koa/router';
import Koa from 'koa';
import { responseCache } from './cache/response-cache.js';
import type { Container } from './composition/container.js';
import { LOG, SETTINGS } from './composition/tokens.js';
import { redirectToAlternates } from './middleware/activitypub-alternates.js';
import { handleErrors, refuseUnmatched } from './middleware/errors.js';
import { logWrites } from './middleware/log-writes.js';
import { metrics } from './middleware/metrics.js';
import { redirectOldAddresses } from './middleware/old-addresses.js';
import { loadSavedSettings } from './middleware/saved-settings.js';
import { refuseProxiedTrial, securityHeaders } from './middleware/security.js';
import { dashboardRoutes } from './routes/admin/dashboard.js';
import { dataRoutes } from './routes/admin/data.js';
import { editorRequestRoutes } from './routes/admin/editor-requests.js';
import { editorRoutes } from './routes/admin/editor.js';
import { fediverseAdminRoutes } from './routes/admin/fediverse.js';
import { historyRoutes } from './routes/admin/history.js';
import { importRoutes } from './routes/admin/import.js';
import { inboxRoutes } from './routes/admin/inbox.js';
import { mediaAdminRoutes } from './routes/admin/media.js';
import { queueRoutes } from './routes/admin/queue.js';
import { settingsRoutes } from './routes/admin/settings.js';
import { siteRoutes } from './routes/admin/site.js';
import { tagAdminRoutes } from './routes/admin/tags.js';
import { welcomeRoutes } from './routes/admin/welcome.js';
import { fediverseRoutes } from './routes/fediverse.js';
import { feedRoutes } from './routes/feeds.js';
import { fileRoutes } from './routes/files.js';
import { healthRoutes } from './routes/health.js';
import { indieAuthRoutes } from './routes/indieauth.js';
import { micropubRoutes } from './routes/micropub.js';
import { pageRoutes } from './routes/pages.js';
import { permalinkRoutes, servePages } from './routes/permalinks.js';
import { restRoutes } from './routes/rest/notes.js';
import { secretLinkRoutes } from './routes/secret-link.js';
import { signInRoutes } from './routes/sign-in.js';
import { sitemapRoutes } from './routes/sitemap.js';
import { webmentionRoutes } from './routes/webmention.js';

const ROUTES = [
  pageRoutes,
  permalinkRoutes,
  feedRoutes,
  sitemapRoutes,
  fileRoutes,
  micropubRoutes,
  webmentionRoutes,
  fediverseRoutes,
  restRoutes,
  signInRoutes,
  indieAuthRoutes,
  dashboardRoutes,
  dataRoutes,
  importRoutes,
  tagAdminRoutes,
  editorRoutes,
  editorRequestRoutes,
  secretLinkRoutes,
  historyRoutes,
  mediaAdminRoutes,
  inboxRoutes,
  fediverseAdminRoutes,
  queueRoutes,
  settingsRoutes,
  siteRoutes,
  welcomeRoutes,
  healthRoutes,
];

export function createRouter(container: Container): Router {
  const router = new Router({ sensitive: true });
  for (const routes of ROUTES) container.make(routes)(router);
  return router;
}

/** The Koa app with all middleware and routes. It expects request paths without the site's prefix. */
export function createApp(container: Container): Koa {
  const { settings, log } = container.pick({ settings: SETTINGS, log: LOG });
  const router = createRouter(container);

  const app = new Koa({ proxy: settings.proxies > 0, maxIpsCount: settings.proxies });
  app.on('error', (err: Error) => log.info({ reason: err.message }, 'A connection broke off'));
  if (settings.metricsToken) app.use(metrics(container.get(JobQueue), settings.metricsToken));
  app.use(container.make(redirectToAlternates));
  app.use(container.make(responseCache));
  app.use(container.make(loadSavedSettings));
  app.use(securityHeaders(settings));
  app.use(container.make(handleErrors));
  if (settings.isLocalTrial) app.use(refuseProxiedTrial);
  app.use(logWrites(log));
  app.use(container.make(redirectOldAddresses));
  app.use(router.routes());
  app.use(container.make(servePages));
  app.use(refuseUnmatched(router));
  return app;
}
