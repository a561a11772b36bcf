import { targetOf, type Note } from '#core/notes';
import { valuesOf } from '#core/properties';
import { TryAgain } from '#core/queue';
import type { ResponseService } from '#core/responses';
import type { Addresses } from '../addresses.js';
import { isPublic } from '../json.js';
import type { Presenter } from '../presenter.js';
import { isFinal, type Lookup } from '../remote/lookup.js';
import { publicInboxOf, type RemoteActor } from '../remote/remote-actor.js';
import { handlesIn } from './content.js';
import type { Links, OwnPosts, Recipient, Sent, Target } from './own-posts.js';

const TARGET_PROPERTY = { Create: 'in-reply-to', Like: 'like-of', Announce: 'repost-of' };
const MAX_TARGETS = 3;
const MAX_MENTIONS = 20;

interface Findings {
  links: Links;
  /** Those that another try may get past. */
  failures: unknown[];
  /** The server of the post that it responds to is there, but asks for another try. */
  isTargetBusy: boolean;
}

interface FinderParts {
  lookup: Lookup;
  ownPosts: OwnPosts;
  addresses: Addresses;
  presenter: Presenter;
  responses: ResponseService;
}

/** Finds the fediverse posts and people that a note refers to. */
export class LinkFinder {
  constructor(private readonly parts: FinderParts) {}

  /** What is `known` is not looked up again. */
  async find(note: Note, type: Sent['type'], known?: Links): Promise<Findings> {
    const targetFailures: unknown[] = [];
    const mentionFailures: unknown[] = [];
    const attempt = <T>(finding: Promise<T>, failures: unknown[]): Promise<T | undefined> =>
      finding.catch((error: unknown) => {
        if (!isFinal(error)) failures.push(error);
        return undefined;
      });
    const knownPeople = new Map(known?.mentions);
    const findTarget = async (url: string): Promise<Target | undefined> =>
      url === known?.target?.url ? known.target : attempt(this.#targetAt(url, type), targetFailures);
    const findMention = async (handle: string): Promise<Links['mentions']> => {
      const person = knownPeople.get(handle) ?? (await attempt(this.#personCalled(handle), mentionFailures));
      return person ? [[handle, person]] : [];
    };

    const handles = type === 'Create' ? handlesIn((await this.parts.presenter.post(note)).html) : [];
    const [targets, mentions] = await Promise.all([
      Promise.all(targetUrlsOf(note, type).map(findTarget)),
      Promise.all(handles.slice(0, MAX_MENTIONS).map(findMention)),
    ]);
    return {
      links: { target: targets.find(Boolean), mentions: mentions.flat() },
      failures: [...targetFailures, ...mentionFailures],
      isTargetBusy: targetFailures.some((error) => error instanceof TryAgain),
    };
  }

  async #targetAt(url: string, type: Sent['type']): Promise<Target | undefined> {
    const { lookup, ownPosts, addresses } = this.parts;
    if (addresses.site.pathOf(url) !== undefined) {
      const own = await ownPosts.shownAt(url);
      if (own) return { url, id: await ownPosts.addressOf(own) };
    }
    const { id, document, author } = await lookup.post(url);
    // What was written for few is not ours to pass on.
    if (type === 'Announce' && !isPublic(document)) return undefined;
    return { url, id, author: await this.#recipientFor(author) };
  }

  async #personCalled(handle: string): Promise<Recipient | undefined> {
    const person = await this.#recipientFor(await this.parts.lookup.actor(handle));
    return person && { ...person, handle };
  }

  /** Undefined for ourselves, and for somebody who is blocked. */
  async #recipientFor(actor: RemoteActor): Promise<Recipient | undefined> {
    const { addresses, responses } = this.parts;
    const { id, handle, url } = actor;
    if (id === addresses.actor || (await responses.blockedAmong([id])).size > 0) return undefined;
    return { id, handle, url, inbox: publicInboxOf(actor) };
  }
}

export function targetUrlsOf({ properties }: Note, type: Sent['type']): string[] {
  return valuesOf(properties, TARGET_PROPERTY[type])
    .flatMap((value) => targetOf(value) ?? [])
    .slice(0, MAX_TARGETS);
}
