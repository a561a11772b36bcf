import { highlight } from '#core/search';
import type { VNode } from 'preact';

/** An excerpt of a text, with what a search found in it marked. */
export function Marked({ text, query }: { text: string; query: string }): VNode {
  return (
    <>
      {highlight(text, query).map((stretch) =>
        stretch.isMatch ? <mark>{stretch.text}</mark> : stretch.text,
      )}
    </>
  );
}
