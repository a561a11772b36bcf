import type { HttpClient } from '#core/http-client';
import { tagsOf, type Note } from '#core/notes';
import { Notifier } from '#core/publishing';
import { checkSuccess, type JobQueue } from '#core/queue';
import type { Records } from '#core/records';
import type { SiteUrls } from '#core/site-urls';

export const HUB_LEDGER = 'sent-pings';

interface HubParts {
  hub: string;
  /** The names of the feeds that the home page and each tag have. */
  feedFiles: string[];
  records: Records;
  urls: SiteUrls;
  queue: JobQueue;
  http: HttpClient;
}

/** The channel that tells a WebSub hub which feeds have changed. */
export function hubChannel({ hub, feedFiles, records, urls, queue, http }: HubParts): Notifier<string> {
  const enqueue = queue.define<string>('ping', {
    key: (topic) => topic,
    async run(topic) {
      const body = new URLSearchParams({ 'hub.mode': 'publish', 'hub.url': topic }).toString();
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      checkSuccess(await http.request({ url: hub, chosenBy: 'owner', method: 'POST', headers, body }));
    },
    isOutgoing: true,
  });
  const notify = (topic: string): Promise<void> => enqueue(`Tell the hub of ${topic}`, topic);
  queue.defineBatch('pings', notify);

  async function topicsOf(note: Note): Promise<string[]> {
    // A page is in no feed.
    if (note.page) return [];
    const bases = [urls.home, ...tagsOf(note).map(({ key }) => urls.tag(key, '/'))];
    return [urls.home, ...bases.flatMap((base) => feedFiles.map((file) => base + file))];
  }

  return new Notifier({
    name: 'websub',
    audience: 'the hub',
    ledger: records(HUB_LEDGER),
    noticesOf: topicsOf,
    notify,
  });
}
