import Router from '@koa/router';
import Koa from 'koa';
import { dashboardRoutes } from './admin/dashboard-routes.js';
import { editorRoutes } from './admin/editor-routes.js';
import { historyRoutes } from './admin/history-routes.js';
import { mediaAdminRoutes } from './admin/media-routes.js';
import { queueRoutes } from './admin/queue-routes.js';
import { settingsRoutes } from './admin/settings-routes.js';
import { signInRoutes } from './auth/routes.js';
import { responseCache } from './cache/response-cache.js';
import { feedRoutes } from './feeds/routes.js';
import { sitemapRoutes } from './feeds/sitemap.js';
import { assetRoutes } from './http/assets.js';
import { handleErrors, refuseUnmatched } from './http/errors.js';
import { healthRoutes } from './http/health.js';
import { metrics } from './http/metrics.js';
import { refuseProxiedTrial, securityHeaders } from './http/security.js';
import { mediaRoutes } from './media/routes.js';
import { mentionRoutes } from './mentions/routes.js';
import { micropubRoutes } from './micropub/routes.js';
import { redirectOldAddresses } from './pages/old-addresses.js';
import { pageRoutes } from './pages/routes.js';
import { providerRoutes } from './provider/routes.js';
import { restRoutes } from './rest/routes.js';
import type { Services } from './services.js';

const ROUTES = [
  pageRoutes,
  feedRoutes,
  sitemapRoutes,
  micropubRoutes,
  mediaRoutes,
  mentionRoutes,
  restRoutes,
  signInRoutes,
  providerRoutes,
  dashboardRoutes,
  editorRoutes,
  historyRoutes,
  mediaAdminRoutes,
  queueRoutes,
  settingsRoutes,
  assetRoutes,
  healthRoutes,
];

export function createRouter(services: Services): Router {
  const router = new Router({ sensitive: true });
  for (const addRoutes of ROUTES) addRoutes(router, services);
  return router;
}

/** Expects request paths without the site's prefix. */
export function createApp(services: Services): Koa {
  const { settings, log } = services;
  const router = createRouter(services);

  const app = new Koa({ proxy: settings.proxies > 0, maxIpsCount: settings.proxies });
  app.on('error', (err: Error) => log.info({ reason: err.message }, 'A connection broke off'));
  if (settings.metricsToken) app.use(metrics(services, settings.metricsToken));
  app.use(responseCache(services));
  app.use(securityHeaders(settings));
  app.use(handleErrors(services));
  if (settings.isLocalTrial) app.use(refuseProxiedTrial);
  app.use(redirectOldAddresses(services));
  app.use(router.routes());
  app.use(refuseUnmatched(router));
  return app;
}
