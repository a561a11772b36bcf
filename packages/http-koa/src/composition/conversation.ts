import { RateLimit } from '#core/access/rate-limit';
import { Announcer, type Audience } from '#core/announcing/announcer';
import { Crossposter } from '#core/announcing/crossposter';
import type { Syndicator } from '#core/announcing/syndicator';
import { HubPinger } from '#core/announcing/websub';
import { LIMITS } from '#core/limits';
import { JobQueue } from '#core/queue/job-queue';
import { SHRINK_AVATAR } from '#media/avatar-task';
import { Bluesky } from '#syndication/bluesky';
import { Mastodon } from '#syndication/mastodon';
import { Mentions } from '#webmention/mentions';
import { WebmentionReceiver } from '#webmention/receiver';
import { ReplyContexts } from '#webmention/reply-contexts';
import { WebmentionSender } from '#webmention/sender';
import { FEED_FORMATS } from '../feeds/formats.js';
import type { ConversationServices, Factories, Services } from '../services.js';

export const conversationFactories: Factories<ConversationServices> = {
  queue: ({ storage, clock, log }) => new JobQueue((name) => storage.records(name), clock, log),
  announcer: (services) =>
    new Announcer(new Set(audiences(services)), services.storage.notes, services.queue, services.clock),
  mentions: ({ changes, storage, blobs, settings }) =>
    new Mentions(
      (name) => changes.records(name),
      storage.records('mention-counts'),
      blobs,
      settings.moderation,
    ),
  receiver: ({ notes, mentions, blobs, queue, http, workers, urls, clock }) =>
    new WebmentionReceiver({
      notes,
      mentions,
      blobs,
      shrink: (bytes) => workers.run(SHRINK_AVATAR, bytes),
      queue,
      http,
      workers,
      urls,
      clock,
    }),
  mentionLimit: ({ clock }) => new RateLimit(LIMITS.mentionsPerMinute, 'Webmentions', clock),
  replyContexts: ({ changes, queue, http, workers }) =>
    new ReplyContexts(changes.records('citations'), queue, http, workers),
};

export function configuredSyndicators({ settings: { mastodon, bluesky }, http }: Services): Syndicator[] {
  return [
    mastodon ? new Mastodon(http, mastodon.server, mastodon.token) : [],
    bluesky ? new Bluesky(http, bluesky) : [],
  ].flat();
}

function audiences({
  settings,
  storage,
  syndicators,
  notes,
  media,
  blobs,
  queue,
  http,
  workers,
  urls,
  clock,
}: Services): Audience[] {
  const { hub, language } = settings;
  const feedFiles = FEED_FORMATS.map(({ file }) => file);
  return [
    new WebmentionSender(urls, queue, http, workers),
    new Crossposter({
      syndicators,
      notes,
      media,
      blobs,
      attempts: storage.records('crossposts'),
      queue,
      urls,
      language,
      clock,
    }),
    ...(hub ? [new HubPinger(hub, feedFiles, urls, queue, http)] : []),
  ];
}
