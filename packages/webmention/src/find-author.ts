import type { HttpClient } from '#core/http-client';
import type { Post } from '#core/responses';
import { toFetchedPage } from '#outbound';
import type { Task, WorkerPool } from '#workers';
import type { readAuthor } from './page-readers.js';
import type { FoundPost } from './read-post.js';

/** The post with the author that the author's own page describes. If that cannot be read, the post's word stands. */
export async function withAuthor(
  { post, authorPage }: FoundPost,
  { http, workers }: { http: HttpClient; workers: WorkerPool },
  task: Task<typeof readAuthor>,
): Promise<Post> {
  if (!authorPage) return post;
  const author = await http
    .request({ url: authorPage, chosenBy: 'stranger', headers: { accept: 'text/html' } })
    .then((page) => (page.status === 200 ? workers.run(task, toFetchedPage(page), authorPage) : undefined))
    .catch(() => undefined);
  return { ...post, author: author ?? post.author };
}
