import type { Note } from '#core/notes';

/** What each view that a host can replace is given. */
export interface ViewProps {
  /** One note, in a list or `alone` on its page. */
  entry: { note: Note; url: string; alone: boolean };
  /** The author's card on the home page. */
  intro: object;
  header: object;
  footer: object;
}

/** Each is given the `html` that would have been there, and returns HTML that is used as it is. */
export type Views = { [Name in keyof ViewProps]?: (props: ViewProps[Name] & { html: string }) => string };
