export interface OutgoingFile {
  /** Such as `tag/travel/index.html`. */
  path: string;
  size: number;
  open: () => Promise<AsyncIterable<Uint8Array>>;
}

/** Why the host would not take a file, by the file's path. */
export type Refusals = Map<string, string>;

export const NO_ROOM = 'The host has no room for it.';

/** A static host. A method rejects if the host fails as a whole. */
export interface StaticHost {
  /** Tells this place from any other. It holds no secret. */
  name: string;
  /** The file that the host shows for a missing page. */
  notFoundPage: string;
  /** How long it wants to be left alone between two updates. */
  pauseMs: number;
  /** It does not let `index.html` be removed. */
  keepsHomePage?: true;
  /** The size of each file that it has, by its path. */
  list(): Promise<Map<string, number>>;
  /** One file that is refused does not stop the others. */
  upload(files: OutgoingFile[]): Promise<Refusals>;
  remove(paths: string[]): Promise<void>;
}
