import { TryAgain } from '#core/queue';
import type { Account } from '../account/account.js';
import type { Addresses, PostId } from '../addresses.js';
import { PUBLIC, type Json } from '../vocabulary.js';
import type { OwnPosts } from './own-posts.js';
import type { PostWriter } from './post-writer.js';

/** What a delivery is to say. A post and the profile are written when they are sent, so that they are never out of date. */
export type Message =
  | { post: PostId; isUpdate?: true }
  /** The Delete or Undo of a post. */
  | { post: PostId; activity: Json }
  /** An Update of the profile, with the id of that change. */
  | { profile: string }
  | { subject: string; activity: Json };

/** A message replaces one on the same subject that still waits for the same inbox. So no Create can follow its Delete. */
export function subjectOf(message: Message): string {
  if ('subject' in message) return message.subject;
  if ('profile' in message) return 'profile';
  const { noteId, generation } = message.post;
  return `${'isUpdate' in message ? 'update' : 'post'} ${noteId} ${generation}`;
}

interface MessagesParts {
  account: Account;
  addresses: Addresses;
  ownPosts: OwnPosts;
  writer: PostWriter;
}

/** The activity for a message. Undefined if the post has been withdrawn in the meantime. */
export async function activityFor(message: Message, parts: MessagesParts): Promise<Json | undefined> {
  const { account, addresses, ownPosts, writer } = parts;
  if ('activity' in message) return message.activity;
  if ('profile' in message) {
    const { actor, followers } = addresses;
    const id = `${actor}#updates/${message.profile}`;
    return { id, type: 'Update', actor, to: [PUBLIC], cc: [followers], object: await account.actor() };
  }

  const { post, isUpdate } = message;
  const record = await ownPosts.record(post.noteId);
  if (!record?.sent || record.isWithdrawn || record.generation !== post.generation) return undefined;
  const note = await ownPosts.shown(post.noteId);
  // If it is back before it has been withdrawn, nothing else would send it.
  if (!note) throw new TryAgain('The post is not public at the moment.');
  return isUpdate ? writer.update(note, post, record.sent) : writer.creation(note, post, record.sent);
}
