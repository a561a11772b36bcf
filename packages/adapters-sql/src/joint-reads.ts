import { Batcher } from '#core/concurrency';
import type { Knex } from 'knex';

/**
 * Lets queries that are made at the same time share one trip to the database, which costs more than a simple query
 * itself. `runTogether` gives one result for each query, in order.
 */
export function jointReads<Query, Result>(
  runTogether: (queries: Query[]) => Promise<Result[]>,
): (query: Query) => Promise<Result> {
  async function settle(queries: Query[]): Promise<PromiseSettledResult<Result>[]> {
    try {
      const results = await runTogether(queries);
      return results.map((value) => ({ status: 'fulfilled', value }));
    } catch (reason) {
      if (queries.length === 1) return [{ status: 'rejected', reason }];
      // One bad query must not fail the others.
      return (await Promise.all(queries.map((query) => settle([query])))).flat();
    }
  }
  const batcher = new Batcher(settle);
  return (query) => batcher.add(query);
}

/** Runs queries for one column of at most one row as a single statement. */
export async function readValues(
  reader: Knex,
  queries: Knex.QueryBuilder[],
): Promise<(string | undefined)[]> {
  const [row] = await reader.select<Record<string, string | null>[]>(
    queries.map((query, i) => query.as(`value${i}`)),
  );
  return queries.map((_, i) => row?.[`value${i}`] ?? undefined);
}
