import type { BackupStatus } from '#backup';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AdminLayout, Form, Notice } from './controls.js';
import { BackupNotice } from './dashboard-backup.js';
import { ImportForm } from './import-page.js';

interface BackupState {
  status: BackupStatus;
  destination: string;
  /** How far the backup that is under way has come, if there is one. */
  progress?: string;
  /** False if the program that embeds the site keeps its data. */
  canBackUp: boolean;
}

interface DataProps {
  backup: BackupState;
  downloadError?: string;
  now: number;
}

export function DataPage({ backup, downloadError, now }: DataProps): VNode {
  return (
    <AdminLayout title="Your data">
      <h1>Your data</h1>
      <section class="setting">
        <h2>Download</h2>
        <Download error={downloadError} />
      </section>
      <section class="setting">
        <h2>Backup</h2>
        {backup.canBackUp ? <Backup {...backup} now={now} /> : <NoBackup />}
      </section>
      <section class="setting">
        <h2>Import</h2>
        <ImportForm />
      </section>
    </AdminLayout>
  );
}

function Download({ error }: { error?: string }): VNode {
  return (
    <>
      <p>
        One zip file with every post and page as Markdown, all your media, the replies and likes, your profile
        and your settings. It includes drafts and private and deleted posts, so keep it safe. It can be
        imported into another StarPunk.
      </p>
      <p class="hint">It leaves out earlier versions, and what you and your apps sign in with.</p>
      <Notice error={error && `The last download failed, and its file is incomplete. ${error}`} />
      <div class="actions">
        <a class="button primary" href={useSite().urls.to('/admin/data/export.zip')}>
          Download everything
        </a>
      </div>
    </>
  );
}

function Backup({ status, destination, progress, now }: BackupState & { now: number }): VNode {
  const { urls, settings } = useSite();
  const isDaily = Boolean(settings.backupTarget);
  return (
    <>
      <p>
        A backup is a snapshot of the whole site, with earlier versions, mentions and sign-ins. The newest{' '}
        {settings.backupKeep} are kept{isDaily && ', and one is made every day'}.
      </p>
      {!isDaily && (
        <p>
          <strong>These backups stay on the same disk as the site.</strong> They can undo a mistake, but would
          be lost with the server. For a copy somewhere else, download everything.
        </p>
      )}
      <BackupNotice status={status} now={isDaily ? now : undefined} />
      {progress ? (
        <p class="notice" role="status">
          A backup is running: {progress}. You can leave this page.{' '}
          <a href={urls.to('/admin/data')}>Check again</a>
        </p>
      ) : (
        <Form action="/admin/data/backup" class="actions">
          <button type="submit">Back up now</button>
        </Form>
      )}
      <p class="hint">
        Restoring one takes a command on the server: <code>starpunk restore {destination} --force</code>
      </p>
      {!isDaily && (
        <p class="hint">
          For daily backups to another disk or machine, set <code>BACKUP_TARGET</code> on the server.
        </p>
      )}
    </>
  );
}

function NoBackup(): VNode {
  return (
    <p>
      StarPunk cannot back this site up, because it keeps data in the storage of the program that runs it. Use
      that program's backups. The download above works all the same.
    </p>
  );
}
