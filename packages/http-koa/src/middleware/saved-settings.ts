import { SavedSettings } from '#config';
import type { Middleware } from 'koa';
import { SiteChanges } from '../cache/site-changes.js';
import { recipe } from '../composition/container.js';

/** Has each request see the settings that were saved last, on whichever node. */
export const loadSavedSettings = recipe(
  { saved: SavedSettings, changes: SiteChanges },
  ({ saved, changes }): Middleware =>
    async (ctx, next) => {
      // The response cache has checked for a read.
      if (ctx.method !== 'GET' && !changes.isCurrent) await changes.check();
      await saved.load();
      await next();
    },
);
