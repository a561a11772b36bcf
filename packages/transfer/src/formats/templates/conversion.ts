/** What the conversion of one post's text needs to know of the post and its site. */
export interface Conversion {
  /** The post's path on the old site. */
  address: string;
  site: { origin?: string; base: string };
  isHtml: boolean;
  /** The old address of another file of the site, by its path or its name. A missing one is reported, unless `isQuiet`. */
  linkTo: (reference: string, options?: { isQuiet: boolean }) => string | undefined;
  /** Reports a template that could not be converted. */
  leftOver: (detail: string) => void;
}
