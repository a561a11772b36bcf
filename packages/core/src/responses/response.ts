/** Stands in the place of a note's id for a response to the owner, which no page shows. */
export const OWNER_ID = 0;

/** A piece of text, or a link. With `kind`, it is a link to a file that the post showed. */
export type Span = string | { text: string; url: string; kind?: 'photo' | 'video' | 'audio' };

export interface Paragraph {
  spans: Span[];
  /** The words are somebody else's. */
  isQuote?: boolean;
}

/** What a stranger has posted. Only plain text and HTTP URLs are kept, so nothing of it can run or load. */
export interface Post {
  type: 'reply' | 'like' | 'repost' | 'bookmark' | 'rsvp' | 'mention';
  url: string;
  title?: string;
  text?: string;
  /** The text again, if it has links, files or quotations. */
  body?: Paragraph[];
  /** RFC 3339, or a date alone. */
  published?: string;
  rsvp?: string;
  author: { name: string; url?: string; photo?: string };
}

export interface ReceivedResponse {
  id: string;
  noteId: number;
  /** The address by which it is updated or withdrawn. */
  source: string;
  /** The host that vouches for it: where it was really found, after any redirects. */
  host: string;
  /** The id of the account that sent it, where that is proven. It then stands for the person, whatever the post claims. */
  account?: string;
  post: Post;
  /** The path of the author's photo among the site's own media. */
  avatar?: string;
  /**
   * One that the owner has deleted is remembered, or sending it again would bring it back. A private one was written
   * for the owner alone, and never gets another status.
   */
  status: 'waiting' | 'approved' | 'deleted' | 'private';
  receivedAt: number;
}

/** A response that comes with an import. It is approved unless it says otherwise. */
export interface ImportedResponse extends Pick<
  ReceivedResponse,
  'source' | 'host' | 'account' | 'post' | 'receivedAt'
> {
  status?: ReceivedResponse['status'];
  /** A small WebP picture. */
  avatarBytes?: Uint8Array;
}

/** One of the site's own posts can respond to another. Such a response refers to its post, and holds no copy of it. */
export interface ResponseReferences {
  /** A response as it is stored. Any but the site's own comes back as the same object. */
  withoutOwnWords<T extends Pick<ReceivedResponse, 'source' | 'post'>>(response: T): Promise<T>;
  /** A response as it is shown. Undefined while its post is hidden. */
  withOwnWords(response: ReceivedResponse): Promise<ReceivedResponse | undefined>;
}

/** A like or a repost has no words, and a popular post gets them by the hundred. */
export function isReaction({ post }: Pick<ReceivedResponse, 'post'>): boolean {
  return post.type === 'like' || post.type === 'repost';
}

export function hostOf(url: string): string {
  return new URL(url).host.replace(/\.(?=:|$)/, '');
}
