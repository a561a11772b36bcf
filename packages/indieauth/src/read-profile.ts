import type { HttpClient } from '#core/http-client';
import type { Profile } from '#core/profile';
import { toFetchedPage } from '#outbound';
import type { WorkerPool } from '#workers';
import { READ_CARD } from './page-tasks.js';

/** The name, photo and note of the h-card on the owner's page. */
export async function readProfile(
  http: HttpClient,
  workers: WorkerPool,
  me: string,
): Promise<Partial<Profile>> {
  const page = await http.request({ url: me, chosenBy: 'owner', headers: { accept: 'text/html' } });
  return page.status === 200 ? workers.run(READ_CARD, toFetchedPage(page), me) : {};
}
