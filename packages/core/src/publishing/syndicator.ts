/** A note, ready to be copied to another service. */
export interface Crosspost {
  /** Plain text, of any length. */
  text: string;
  /** The note's permalink, to link back to. */
  url: string;
  tags: string[];
  language: string;
  photos: CrosspostPhoto[];
  /** For the link card of a post that has a title. */
  article?: { title: string; summary: string };
  /** The posts that it replies to. One of the site's own is given as its copies. */
  inReplyTo?: string[];
  /** The same for every attempt at this note. */
  key: string;
  firstTriedAt: number;
  /** An earlier attempt may have got through without us hearing of it. */
  isRetry: boolean;
}

export interface CrosspostPhoto {
  alt: string;
  /** The original's media type. */
  type?: string;
  width?: number;
  height?: number;
  /** The largest version that is within these limits, if there is one. */
  load(maxBytes: number, maxPixels?: number): Promise<{ type: string; bytes: Uint8Array } | undefined>;
}

/** The port for a service that notes are cross-posted to. */
export interface Syndicator {
  /** What apps send as `mp-syndicate-to`. */
  uid: string;
  name: string;
  /** Resolves with the URL of the copy. However often it is called with one `key`, there is one copy. */
  publish(post: Crosspost): Promise<string>;
}
