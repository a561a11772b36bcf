import { sha256 } from '#core/crypto';
import type { HttpClient } from '#core/http-client';
import { tagsOf } from '#core/notes';
import type { PublishEvent, PublishListener } from '#core/publishing';
import { checkSuccess, type Enqueue, type JobQueue } from '#core/queue';
import type { SiteUrls } from '#core/site-urls';

/** Tells a WebSub hub which feeds have changed. */
export class HubPinger implements PublishListener {
  readonly #enqueueAll: Enqueue<string[]>;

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
    this.#enqueueAll = queue.define('pings', {
      key: (topics) => sha256(topics.join(' ')),
      run: async (topics) => {
        for (const topic of topics) await ping(`Tell the hub of ${topic}`, topic);
      },
    });
  }

  async onPublishEvent({ before, after }: PublishEvent): Promise<void> {
    const { urls } = this;
    const note = after ?? before;
    // A page is in no feed.
    const posts = [before ?? [], after ?? []].flat().filter(({ page }) => !page);
    if (!note || posts.length === 0) return;
    const bases = posts.flatMap(tagsOf).map(({ key }) => urls.tag(key, '/'));
    const feeds = [...new Set([urls.home, ...bases])].flatMap((base) =>
      this.feedFiles.map((file) => base + file),
    );
    await this.#enqueueAll(`Tell the hub of post ${note.id}, version ${note.version}`, [urls.home, ...feeds]);
  }
}
