import { bearerOf } from '#core/access';
import { isSameSecret } from '#core/crypto';
import type { JobQueue } from '#core/queue';
import type { RouterContext } from '@koa/router';
import type { Middleware } from 'koa';
import type { Histogram, Registry } from 'prom-client';

/** Times every request, and serves `/metrics` for Prometheus to whoever has the token. */
export function metrics(queue: JobQueue, metricsToken: string): Middleware {
  const loading = load(queue);
  return async (ctx, next) => {
    const { registry, durations } = await loading;
    if (ctx.path === '/metrics' && isSameSecret(bearerOf(ctx.get('Authorization')) ?? '', metricsToken)) {
      ctx.set({ 'Content-Type': registry.contentType, 'Cache-Control': 'no-store' });
      ctx.body = await registry.metrics();
      return;
    }
    const end = durations.startTimer();
    await next();
    // The route's pattern, since a label for each path would grow without bound.
    const route = (ctx as RouterContext).routerPath ?? (ctx.respond === false ? 'cache' : 'none');
    end({ route, status: ctx.status });
  };
}

async function load(queue: JobQueue): Promise<{ registry: Registry; durations: Histogram }> {
  const { Gauge, Histogram, Registry } = await import('prom-client');
  const registry = new Registry();
  const registers = [registry];
  const gauge = (name: string, help: string, read: () => number | Promise<number>): unknown =>
    new Gauge({
      name,
      help,
      registers,
      async collect() {
        this.set(await read());
      },
    });
  const countJobs = (state: 'waiting' | 'failed'): Promise<number> =>
    queue.counts().then(
      (counts) => counts[state],
      () => NaN,
    );
  gauge('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss());
  gauge('starpunk_jobs_waiting', 'Queued jobs that will be tried.', () => countJobs('waiting'));
  gauge('starpunk_jobs_failed', 'Queued jobs that have been given up.', () => countJobs('failed'));
  const durations = new Histogram({
    name: 'starpunk_request_duration_seconds',
    help: 'The time until a response is ready.',
    labelNames: ['route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5],
    registers,
  });
  return { registry, durations };
}
