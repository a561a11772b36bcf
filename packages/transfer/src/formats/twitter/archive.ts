import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Candidate, ReadOptions } from '../../import/candidate.js';
import { textOfFile } from '../../import/text-stream.js';
import { jsonAt, listAt, textAt } from '../json-paths.js';
import { SkippedCounts } from '../services.js';
import { LongPosts } from './long-posts.js';
import { fromTweet, idOf, versionsOf, type Account } from './tweet.js';

const TWEETS = /^tweets?(-part\d+)?\.js$/;
/** The tweets for a circle or a community. */
const CLOSED_TWEETS = /^(twitter-circle|community)-tweets?(-part\d+)?\.js$/;
const MEDIA_FOLDER = /^(tweets?|twitter_circle_tweet|community_tweet)_media$/;

/** A Twitter archive, given a file of its tweets. Direct messages and deleted tweets are never opened. */
export async function* readTwitter(path: string, options: ReadOptions): AsyncIterable<Candidate> {
  const folder = dirname(path);
  const names = (await readdir(folder)).sort();
  const itemsOf = (wanted: RegExp): AsyncIterable<unknown> =>
    itemsIn(
      folder,
      names.filter((name) => wanted.test(name)),
    );
  const account: Account = {
    isProtected: false,
    longPosts: new LongPosts(),
    folder,
    files: await mediaIn(folder, names),
  };
  for await (const item of itemsOf(/^account\.js$/)) account.name = textAt(item, 'account.username');
  for await (const item of itemsOf(/^note-tweet(-part\d+)?\.js$/)) account.longPosts.add(item);
  const lastChange = await lastOf(itemsOf(/^protected-history\.js$/));
  account.isProtected =
    lastChange !== undefined && !/^un/i.test(textAt(lastChange, 'protectedHistory.action') ?? '');

  const skipped = new SkippedCounts();
  const closedIds = new Set<string>();
  async function* candidatesIn(items: AsyncIterable<unknown>, isClosed: boolean): AsyncIterable<Candidate> {
    for await (const item of items) {
      const [tweet = item] = listAt(item, 'tweet');
      const id = idOf(tweet);
      if (closedIds.has(id)) continue;
      if (isClosed) closedIds.add(id);
      if (textAt(tweet, 'deleted_at')) skipped.add('deleted tweets', 'They stay deleted.');
      else if (versionsOf(tweet).at(-1) !== id) {
        skipped.add('earlier versions of edited tweets', 'The last version is imported.');
      } else yield { name: `tweet ${id}`, read: () => fromTweet(tweet, isClosed, account, options) };
    }
  }
  yield* candidatesIn(itemsOf(CLOSED_TWEETS), true);
  yield* candidatesIn(
    TWEETS.test(basename(path)) ? itemsOf(TWEETS) : itemsIn(folder, [basename(path)]),
    false,
  );
  yield* skipped.candidates;
  if (account.isProtected || !lastChange) {
    const detail = account.isProtected
      ? 'It was protected, so all its tweets are private.'
      : 'An archive only tells of protection that began in its last six months. This one tells of none, so its tweets are public.';
    yield { name: 'the account', remark: { kind: 'other', detail } };
  }
}

async function lastOf(changes: AsyncIterable<unknown>): Promise<unknown> {
  const timeOf = (change: unknown): string => textAt(change, 'protectedHistory.protectedAt') ?? '';
  let last: unknown;
  for await (const change of changes) {
    if (timeOf(change) >= timeOf(last)) last = change;
  }
  return last;
}

/** The path of each picture and video within the folder, by its name, which starts with the id of its tweet. */
async function mediaIn(folder: string, names: string[]): Promise<Map<string, string>> {
  const paths = new Map<string, string>();
  for (const inner of names.filter((name) => MEDIA_FOLDER.test(name))) {
    for (const name of await readdir(join(folder, inner))) paths.set(name, `${inner}/${name}`);
  }
  return paths;
}

async function* itemsIn(folder: string, names: string[]): AsyncIterable<unknown> {
  for (const name of names) {
    for await (const { value } of jsonAt(jsonOfScript(join(folder, name)), /^\*$/)) yield value;
  }
}

/** Each file is a script that gives a list a name. This is the list. */
async function* jsonOfScript(path: string): AsyncIterable<string> {
  let held: string | undefined;
  for await (const text of textOfFile(path)) {
    if (held === undefined) held = text.replace(/^\s*window\.[^=]*=/, '');
    else if (text.trim() === '') held += text;
    else {
      yield held;
      held = text;
    }
  }
  yield (held ?? '').trimEnd().replace(/;$/, '');
}
