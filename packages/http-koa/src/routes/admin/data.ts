import { setTimeout as sleep } from 'node:timers/promises';
import { BackupRunner } from '#backup';
import { SECOND } from '#core/clock';
import { hasCode, invalid, messageOf } from '#core/errors';
import { formatTime } from '#core/time';
import { DataPage } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { BackgroundTasks } from '../../composition/background-tasks.js';
import { CAN_BACK_UP } from '../../composition/backups.js';
import { EXPORT_NEEDS } from '../../composition/export-needs.js';
import { CLOCK, LOG, SETTINGS } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { defineRoutes } from '../define-routes.js';

/** A small site is backed up in this time, so its owner sees the outcome without asking again. */
const BACKUP_WAIT_MS = 2 * SECOND;

export const dataRoutes = defineRoutes(
  {
    ...EXPORT_NEEDS,
    backups: BackupRunner,
    canBackUp: CAN_BACK_UP,
    tasks: BackgroundTasks,
    pages: PageSender,
    sessionAuth: SessionAuth,
    settings: SETTINGS,
    clock: CLOCK,
    log: LOG,
  },
  (router, { backups, canBackUp, tasks, pages, sessionAuth, settings, clock, log, ...site }) => {
    const owner = new OwnerRouter(router, sessionAuth);
    /** Why the latest download failed. A download that has begun has no way to say so itself. */
    let downloadError: string | undefined;

    owner.get('/admin/data', async (ctx) => {
      // Before the status is read, so that a backup which ends in between does not seem never to have run.
      const { progress, destination } = backups;
      const backup = { progress, destination, canBackUp, status: await backups.status() };
      await pages.render(ctx, DataPage, { backup, downloadError, now: clock() });
    });

    owner.post('/admin/data/backup', async (ctx) => {
      if (!canBackUp) throw invalid('A backup cannot cover the storage of the program that runs this site.');
      const ended = new Promise<void>((resolve) => {
        tasks.start('The backup', (signal) => backups.runNow(signal).finally(resolve));
      });
      await Promise.race([ended, sleep(BACKUP_WAIT_MS, undefined, { ref: false })]);
      sessionAuth.redirect(ctx, site.urls.to('/admin/data'));
    });

    owner.get('/admin/data/export.zip', async (ctx) => {
      const { exportSite, writeZip } = await import('#transfer');
      const day = formatTime(clock(), settings.timeZone).slice(0, 10);
      ctx.status = 200;
      ctx.attachment(`${new URL(site.urls.home).hostname}-${day}.zip`);
      if (ctx.method === 'HEAD') return;
      // Written past Koa, so that a failure breaks the connection off and the browser reports it.
      ctx.respond = false;
      try {
        await writeZip(ctx.res, (writer) => exportSite(site, writer));
        downloadError = undefined;
      } catch (err) {
        const wasCancelled = hasCode(err, 'ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_UNABLE_TO_PIPE');
        if (wasCancelled) return;
        log.error({ err }, 'The download of the export failed');
        downloadError = messageOf(err);
      }
    });
  },
);
