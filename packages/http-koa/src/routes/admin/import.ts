import { invalid } from '#core/errors';
import { UploadFolder } from '#media';
import type { UploadedImport } from '#transfer';
import { ImportPage } from '#views';
import type { Context } from 'koa';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { BackgroundTasks } from '../../composition/background-tasks.js';
import { IMPORT_NEEDS } from '../../composition/import-needs.js';
import { PageSender } from '../../context/page-sender.js';
import { defineRoutes } from '../define-routes.js';

const PATH = '/admin/data/import';

/** Importing an upload. There is one at a time, and it is known only to this process. */
export const importRoutes = defineRoutes(
  {
    ...IMPORT_NEEDS,
    uploadFolder: UploadFolder,
    tasks: BackgroundTasks,
    pages: PageSender,
    sessionAuth: SessionAuth,
  },
  (router, { uploadFolder, tasks, pages, sessionAuth, ...target }) => {
    const owner = new OwnerRouter(router, sessionAuth);
    const { urls } = target;
    let current: UploadedImport | undefined;
    tasks.onClose(() => current?.discardFile());

    function start(ctx: Context, upload: UploadedImport, step: UploadedImport['step']): void {
      tasks.start('The import', (signal) => upload.run(step, signal));
      sessionAuth.redirect(ctx, urls.to(PATH));
    }

    owner.upload(PATH, uploadFolder, async (ctx, [file], form) => {
      if (!file) throw invalid('Choose a file to import.');
      const { UploadedImport } = await import('#transfer');
      current?.checkIdle();
      await current?.discardFile();
      current = await UploadedImport.of(target, file, {
        update: form.has('update'),
        fetchMedia: form.has('fetch-media'),
        permalink: form.get('permalink')?.trim() || undefined,
        dateOrder: (['dmy', 'mdy'] as const).find((order) => order === form.get('dates')),
      });
      start(ctx, current, 'check');
    });

    owner.get(PATH, async (ctx) => {
      if (!current) return sessionAuth.redirect(ctx, urls.to('/admin/data'));
      const { name, step, nextStep, isRunning, status, error, report } = current;
      const sections = isRunning ? [] : (report?.sections ?? []);
      await pages.render(ctx, ImportPage, { name, step, nextStep, isRunning, status, error, sections });
    });

    owner.post(`${PATH}/:step`, (ctx) => {
      const step = current?.nextStep;
      // A second tap, or a page from before, only leads to how things stand.
      if (current && step && step === ctx.params.step) start(ctx, current, step);
      else sessionAuth.redirect(ctx, urls.to(PATH));
    });
  },
);
