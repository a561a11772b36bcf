import { MiB } from '#core/limits';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AdminLayout, Field, Form, Notice, Script } from './controls.js';

type Step = 'check' | 'import' | 'undo';

interface Section {
  title: string;
  advice: string;
  lines: string[];
}

interface ImportProps {
  name: string;
  step: Step;
  nextStep?: Step;
  isRunning: boolean;
  status: string;
  error?: string;
  sections: Section[];
}

const TITLES = {
  check: { running: 'Checking', ended: 'Checked. Nothing is imported yet' },
  import: { running: 'Importing', ended: 'Imported' },
  undo: { running: 'Undoing', ended: 'Undone' },
};
const MAX_LINES = 500;

export function ImportForm(): VNode {
  const { maxUploadBytes } = useSite().settings;
  return (
    <Form action="/admin/data/import" enctype="multipart/form-data">
      <p>
        Bring in the export of WordPress, Ghost, Blogger, Substack, Micro.blog, Mastodon, Twitter or StarPunk,
        a feed, or a zip of a Jekyll, Hugo, Eleventy, Astro or Obsidian folder. You see a report before
        anything is imported.
      </p>
      <Field label={`A file of up to ${maxUploadBytes / MiB} MiB`}>
        <input type="file" name="file" required />
      </Field>
      <label class="choice">
        <input type="checkbox" name="fetch-media" /> Download pictures from the old site
      </label>
      <details>
        <summary>More choices</summary>
        <label class="choice">
          <input type="checkbox" name="update" /> Update posts that were imported before
        </label>
        <div class="fields">
          <Field label="Pattern of the old addresses">
            <input type="text" name="permalink" placeholder="/:year/:month/:slug/" autocapitalize="none" />
          </Field>
          <Field label="A date such as 03/04/2021 is">
            <select name="dates">
              <option value="">refused, as unclear</option>
              <option value="dmy">3 April</option>
              <option value="mdy">March 4</option>
            </select>
          </Field>
        </div>
      </details>
      <div class="actions">
        <button type="submit">Check the file</button>
      </div>
    </Form>
  );
}

export function ImportPage({ name, step, nextStep, isRunning, status, error, sections }: ImportProps): VNode {
  const { urls } = useSite();
  return (
    <AdminLayout title="Import">
      <h1>Import</h1>
      <p dir="auto">{name}</p>
      <Notice error={error} text={`${TITLES[step][isRunning ? 'running' : 'ended']}: ${status}.`} />
      {isRunning && (
        <p data-progress>
          You can leave this page. <a href={urls.to('/admin/data/import')}>Check again</a>
          <Script name="progress.js" />
        </p>
      )}
      {sections.map((section) => (
        <ReportSection {...section} />
      ))}
      {nextStep === 'import' && (
        <Form action="/admin/data/import/import" class="actions">
          <button type="submit" class="primary">
            Import now
          </button>
          <a href={urls.to('/admin/data')}>Cancel</a>
        </Form>
      )}
      {nextStep === 'undo' && (
        <Form action="/admin/data/import/undo" class="actions">
          <a class="button primary" href={urls.to('/admin')}>
            See your posts
          </a>
          <button type="submit">Undo this import</button>
        </Form>
      )}
    </AdminLayout>
  );
}

function ReportSection({ title, advice, lines }: Section): VNode {
  return (
    <details class="report">
      <summary>
        {title}: {lines.length}
      </summary>
      {advice && <p class="hint">{advice}</p>}
      <ul>
        {lines.slice(0, MAX_LINES).map((line) => (
          <li>{line}</li>
        ))}
        {lines.length > MAX_LINES && <li>…and {lines.length - MAX_LINES} more.</li>}
      </ul>
    </details>
  );
}
