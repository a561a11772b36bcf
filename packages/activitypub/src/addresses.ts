import type { SiteUrls } from '#core/site-urls';

/** Names one life of a post. A post that was withdrawn returns in its next generation, since Mastodon never takes a deleted id again. */
export interface PostId {
  noteId: number;
  generation: number;
}

/** The addresses of the account's documents. Other servers store them, so they must never change. */
export class Addresses {
  readonly actor: string;
  readonly key: string;
  readonly inbox: string;
  readonly followers: string;
  readonly following: string;

  constructor(readonly site: SiteUrls) {
    this.actor = site.to('/ap/actor');
    this.key = `${this.actor}#main-key`;
    this.inbox = site.to('/ap/inbox');
    this.followers = site.to('/ap/followers');
    this.following = site.to('/ap/following');
  }

  outbox(page?: string): string {
    return this.site.to('/ap/outbox', { page });
  }

  post({ noteId, generation }: PostId): string {
    return this.site.to(`/ap/notes/${noteId}${generation > 0 ? `-${generation}` : ''}`);
  }

  /** The post that an address names, if it is one of those that `post` gives. */
  postAt(url: string): PostId | undefined {
    const path = this.site.pathOf(url) ?? '';
    const [, noteId, generation = 0] = /^\/ap\/notes\/([1-9]\d{0,9})(?:-([1-9]\d{0,5}))?$/.exec(path) ?? [];
    return noteId ? { noteId: Number(noteId), generation: Number(generation) } : undefined;
  }

  quote(key: string): string {
    return this.site.to(`/ap/quotes/${key}`);
  }
}
