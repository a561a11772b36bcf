import { sha256 } from '../access/secrets.js';
import type { HttpClient } from '../http-client.js';
import { tagsOf } from '../notes/tags.js';
import type { Enqueue, JobQueue } from '../queue/job-queue.js';
import { checkSuccess } from '../queue/try-again.js';
import type { SiteUrls } from '../site-urls.js';
import type { Announcement, Audience } from './announcer.js';

/** Tells a WebSub hub which feeds have changed. */
export class HubPinger implements Audience {
  readonly #spread: Enqueue<string[]>;

  constructor(
    hub: string,
    private readonly feedFiles: string[],
    private readonly urls: SiteUrls,
    queue: JobQueue,
    http: HttpClient,
  ) {
    const ping = queue.define<string>('ping', {
      key: (topic) => topic,
      run: async (topic) => {
        const body = new URLSearchParams({ 'hub.mode': 'publish', 'hub.url': topic }).toString();
        const headers = { 'content-type': 'application/x-www-form-urlencoded' };
        checkSuccess(await http.request({ url: hub, chosenBy: 'owner', method: 'POST', headers, body }));
      },
    });
    this.#spread = queue.define('pings', {
      key: (topics) => sha256(topics.join(' ')),
      run: async (topics) => {
        for (const topic of topics) await ping(`Tell the hub of ${topic}`, topic);
      },
    });
  }

  tell({ before, after }: Announcement): Promise<void> {
    const { urls } = this;
    const { id, version } = (after ?? before)!;
    const bases = [before ?? [], after ?? []]
      .flat()
      .flatMap(tagsOf)
      .map(({ key }) => urls.tag(key, '/'));
    const feeds = [...new Set([urls.home, ...bases])].flatMap((base) =>
      this.feedFiles.map((file) => base + file),
    );
    return this.#spread(`Tell the hub of note ${id}, version ${version}`, [urls.home, ...feeds]);
  }
}
