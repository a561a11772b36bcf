import type Router from '@koa/router';
import { recipe, type Needs, type Parts, type Recipe } from '../composition/container.js';

/** A group of routes, and the parts of the site that they need. `app.ts` lists the groups. */
export function defineRoutes<Tokens extends Needs>(
  needs: Tokens,
  addRoutes: (router: Router, parts: Parts<Tokens>) => void,
): Recipe<(router: Router) => void> {
  return recipe(needs, (parts) => (router: Router) => addRoutes(router, parts));
}
