import { VERSION } from '#config';
import { messageOf } from '#core/errors';
import { LOG, SETTINGS, STORAGE } from '../composition/tokens.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

export const healthRoutes = defineRoutes(
  { storage: STORAGE, settings: SETTINGS, log: LOG },
  (router, { storage, settings, log }) => {
    router.get('/api/info', allowAnyOrigin, (ctx) => {
      ctx.body = { name: 'StarPunk', version: VERSION };
    });

    // Tells `starpunk doctor` what a proxy made of its request.
    router.get('/health/request', (ctx) => {
      ctx.set('Cache-Control', 'no-store');
      ctx.body = {
        address: ctx.ip,
        hasAuthorization: 'authorization' in ctx.headers,
        isForwarded: 'x-forwarded-for' in ctx.headers,
        trustsProxy: settings.proxies > 0,
      };
    });

    router.get('/health', async (ctx) => {
      ctx.set('Cache-Control', 'no-store');
      try {
        await storage.ping();
        ctx.body = { status: 'ok' };
      } catch (err) {
        log.error({ err }, 'The health check failed');
        ctx.status = 503;
        ctx.body = { status: 'unavailable', reason: messageOf(err) };
      }
    });
  },
);
