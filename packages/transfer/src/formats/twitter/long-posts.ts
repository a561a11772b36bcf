import { listAt, textAt } from '../json-paths.js';

/** The whole texts of long tweets. The archive keeps them apart, and only their time and start tell whose they are. */
export class LongPosts {
  readonly #bySecond = new Map<number, unknown[]>();

  add(item: unknown): void {
    const second = secondOf(textAt(item, 'noteTweet.createdAt') ?? '');
    this.#bySecond.set(second, [...(this.#bySecond.get(second) ?? []), ...listAt(item, 'noteTweet.core')]);
  }

  /** The long post, with its `text` and `urls`, of which a tweet has the start. */
  find(published: string, tweetText: string): unknown {
    const second = secondOf(published);
    const start = lettersOf(tweetText.replace(/&(amp|lt|gt);/g, '')).slice(0, 60);
    const nearby = [0, -1, 1].flatMap((offset) => this.#bySecond.get(second + offset) ?? []);
    return start ? nearby.find((post) => lettersOf(textAt(post, 'text') ?? '').startsWith(start)) : undefined;
  }
}

function secondOf(time: string): number {
  return Math.floor(Date.parse(time) / 1000);
}

/** Without the names and links, which the two do not have alike. */
function lettersOf(text: string): string {
  return text.replace(/@\w+|https?:\S+|[^\p{L}\p{N}]/gu, '');
}
