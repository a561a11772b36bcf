import { LRUCache } from 'lru-cache';
import type { Database, Statement } from 'sqlite3';

type Callback = (error: Error | null) => void;

/** knex has sqlite3 prepare each statement anew, which doubles the trips to its thread. */
export function reuseStatements(connection: Database): void {
  const statements = new LRUCache<string, Statement>({
    max: 60,
    dispose: (statement) => void statement.finalize(),
  });
  const close = connection.close.bind(connection);
  const reusing =
    (method: 'all' | 'run') =>
    (sql: string, bindings: unknown[], done: Callback): void => {
      const known = statements.get(sql);
      if (known) return void known[method](bindings, done);
      const statement = connection.prepare(sql, (error) => {
        if (error) return done(error);
        statement[method](bindings, done);
        // A pragma acts when it is prepared, and a long statement is not likely to come again.
        if (/^pragma/.test(sql) || sql.length > 2000) statement.finalize();
        else statements.set(sql, statement);
      });
    };
  Object.assign(connection, {
    all: reusing('all'),
    run: reusing('run'),
    close: (done: Callback) => (statements.clear(), close(done)),
  });
}
