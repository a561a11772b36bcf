import type { Note } from '#core/notes';

/** The port through which the account gets the site's own wording and rendering. */
export interface Presenter {
  profile(): Promise<{ name: string; bioHtml: string; photo?: string }>;
  /**
   * A post as safe HTML with absolute addresses, without its title and attachments, and the pictures in it.
   * `parentUrl` is a post that the receiver shows above it, so that it needs no link.
   */
  post(note: Note, parentUrl?: string): Promise<{ html: string; images: { url: string; alt: string }[] }>;
}

/** What the owner has set. It changes while the site runs, so read it each time. */
export interface AccountSettings {
  /** Undefined while the account is switched off. */
  fediverseUsername?: string;
  fediverseAliases?: string[];
  language: string;
  links: { rel: string; href: string }[];
  mastodon?: object;
}
