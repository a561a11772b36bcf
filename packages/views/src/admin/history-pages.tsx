import { fieldChanges, textChanges, type ListedVersion } from '#core/editor';
import { headlineOf, type Note, type NoteVersion } from '#core/notes';
import { excerpt } from '#core/rendering';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AdminLayout, Form, Instant, Rows, Stylesheet } from './controls.js';

interface HistoryProps {
  note: Note;
  versions: ListedVersion[];
  /** Lists every autosave too. */
  showsAll: boolean;
}

/** The earlier versions of a note, newest first. */
export function HistoryPage({ note, versions, showsAll }: HistoryProps): VNode {
  const { urls } = useSite();
  const listed = versions.filter(({ isFolded }) => showsAll || !isFolded);
  const foldedCount = versions.length - listed.length;
  const rows = listed.map(({ note: old, replacedAt, number, isAutosave }, i) => (
    <li>
      <div>
        <a href={urls.to(`/admin/history/${note.id}/${number}`)}>Version {number}</a>{' '}
        {isAutosave && <span class="badge">Autosave</span>}
        <p dir="auto">{excerpt(old.content.trim(), 140)}</p>
        <p class="hint">
          Replaced <Instant at={replacedAt} /> by a change of {changedParts(old, listed[i + 1]?.note ?? note)}
        </p>
      </div>
    </li>
  ));
  return (
    <AdminLayout title="History">
      <h1>History</h1>
      <p>
        Earlier versions of{' '}
        <a href={urls.to(`/admin/edit/${note.id}`)} dir="auto">
          {headlineOf(note)}
        </a>
      </p>
      <Rows empty="This post has no earlier versions yet. Each version that you replace is kept here.">
        {rows.reverse()}
      </Rows>
      {foldedCount > 0 && (
        <p>
          <a href={urls.to(`/admin/history/${note.id}`, { autosaves: 'all' })}>
            Show {foldedCount} more {foldedCount === 1 ? 'autosave' : 'autosaves'}
          </a>
        </p>
      )}
    </AdminLayout>
  );
}

interface VersionProps {
  note: Note;
  number: number;
  version: NoteVersion;
}

/** One earlier version, beside the note as it is now. */
export function VersionPage({ note, number, version }: VersionProps): VNode {
  const { urls } = useSite();
  const old = version.note;
  const title = `Version ${number}`;
  return (
    <AdminLayout title={title} head={<Stylesheet name="editor.css" />}>
      <h1>{title}</h1>
      <p>
        It was replaced <Instant at={version.replacedAt} />. Since then, text has been <del>removed</del> and{' '}
        <ins>added</ins> as marked here.
      </p>
      <div class="version-text" dir="auto">
        {textChanges(old.content, note.content).map(({ text, change }) => {
          if (change === 'added') return <ins>{text}</ins>;
          return change === 'removed' ? <del>{text}</del> : text;
        })}
      </div>
      <FieldChanges before={old} after={note} />
      <details>
        <summary>This version's text alone</summary>
        <div class="version-text" dir="auto">
          {old.content}
        </div>
      </details>
      <Form action={`/admin/history/${note.id}/${number}`} class="actions">
        <button type="submit" class="primary" disabled={Boolean(note.deleted)}>
          Restore this version
        </button>
        <a href={urls.to(`/admin/history/${note.id}`)}>All versions</a>
      </Form>
      <p class="hint">
        {note.deleted
          ? 'The post is deleted. Bring it back first.'
          : `Restoring brings back the text, title, tags, photos and date. The post keeps its address, and stays ${note.status === 'draft' ? 'a draft' : note.visibility}.`}
      </p>
    </AdminLayout>
  );
}

function FieldChanges({ before, after }: { before: Note; after: Note }): VNode | null {
  const changes = fieldChanges(before, after);
  if (changes.length === 0) return null;
  return (
    <table class="version-fields">
      <thead>
        <tr>
          <th scope="col">Field</th>
          <th scope="col">Then</th>
          <th scope="col">Now</th>
        </tr>
      </thead>
      <tbody>
        {changes.map((change) => (
          <tr>
            <th scope="row">{change.field}</th>
            <td dir="auto">{change.before || '–'}</td>
            <td dir="auto">{change.after || '–'}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function changedParts(before: Note, after: Note): string {
  const parts = fieldChanges(before, after).map(({ field }) => field);
  if (before.content !== after.content) parts.unshift('text');
  return parts.join(', ') || 'details';
}
