import type { SiteUrls } from '#core/site-urls';

/** Names one life of a post. A post that was withdrawn returns in its next generation, since Mastodon never takes a deleted id again. */
export interface PostId {
  noteId: number;
  generation: number;
  /** The mark of the last restore before this life began. It keeps the id apart from those that the site has forgotten. */
  mark?: string;
  /** The site's address when the post was sent, if that matters: other servers know the post by no other id. */
  home?: string;
}

const POST_PATH = /^\/ap\/notes\/([1-9]\d{0,9})(?:-([1-9]\d{0,5}))?(?:_([\da-f]{8}))?$/;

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

  post({ noteId, generation, mark, home = this.site.home }: PostId): string {
    return `${home}ap/notes/${noteId}${generation > 0 ? `-${generation}` : ''}${mark ? `_${mark}` : ''}`;
  }

  /** The post that an address names. Undefined also for a post that a restore has lost, whose number another may have. */
  postAt(url: string): PostId | undefined {
    const [, number, generation = 0, mark] = POST_PATH.exec(this.site.pathOf(url) ?? '') ?? [];
    if (!number) return undefined;
    const noteId = Number(number);
    const marks = [undefined, ...this.site.past.restores.map((restore) => restore.mark)];
    const isLost = marks.indexOf(mark) < marks.indexOf(this.site.restoreBefore(noteId));
    return isLost ? undefined : { noteId, generation: Number(generation), mark };
  }

  quote(key: string): string {
    return this.site.to(`/ap/quotes/${key}`);
  }
}
