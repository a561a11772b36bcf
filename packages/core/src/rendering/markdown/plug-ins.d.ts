// These plug-ins come without types.
declare module 'markdown-it-deflist' {
  export default function plugIn(markdown: unknown): void;
}
declare module 'markdown-it-footnote' {
  export default function plugIn(markdown: unknown): void;
}
declare module 'markdown-it-mark' {
  export default function plugIn(markdown: unknown): void;
}
