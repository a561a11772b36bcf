import type { VNode } from 'preact';
import { useSite } from '../site-context.js';

/** Each icon is a path in a square of 24 units. */
const FORMATS = [
  { name: 'bold', label: 'Bold', key: 'B', icon: 'M7 5h6a3.5 3.5 0 0 1 0 7H7zm0 7h7a3.5 3.5 0 0 1 0 7H7z' },
  { name: 'italic', label: 'Italic', key: 'I', icon: 'M10 5h8M6 19h8m0-14-4 14' },
  { name: 'link', label: 'Link', key: 'K', icon: 'M10 7H7a5 5 0 0 0 0 10h3m4-10h3a5 5 0 0 1 0 10h-3m-6-5h8' },
  { name: 'heading', label: 'Heading', icon: 'M6 5v14M18 5v14M6 12h12' },
  { name: 'quote', label: 'Quote', icon: 'M10 12H5V7h5v6q0 4-4 5m13-6h-5V7h5v6q0 4-4 5' },
  { name: 'list', label: 'List', icon: 'M4 6h1m4 0h11M4 12h1m4 0h11M4 18h1m4 0h11' },
  { name: 'picture', label: 'Insert a picture', icon: 'M4 5h16v14H4zm0 11 5-5 4 4 2-2 5 5M15 9h.5' },
];

export function Icon({ path }: { path: string }): VNode {
  return (
    <svg viewBox="0 0 24 24" width="20" height="20" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

/** The row above the text. Its formatting buttons need JavaScript, which shows them. */
export function EditorToolbar({ action }: { action: string }): VNode {
  return (
    <div class="toolbar">
      <div class="formats" role="group" aria-label="Formatting" hidden>
        {FORMATS.map(({ name, label, key, icon }) => (
          <button
            type="button"
            data-format={name}
            aria-label={label}
            title={key ? `${label} (Ctrl+${key})` : label}
            aria-keyshortcuts={key && `Control+${key} Meta+${key}`}
          >
            <Icon path={icon} />
          </button>
        ))}
      </div>
      {/* Enter in a one-line field presses a form's first submit button. That has to be this harmless one. */}
      <button type="submit" name="do" value="preview" formaction={`${useSite().urls.to(action)}#preview`}>
        Preview
      </button>
    </div>
  );
}
