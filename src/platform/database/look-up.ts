import DataLoader from 'dataloader';
import { queryPrepared, type Database, type Prisma } from './database.js';

/**
 * Finds rows by key, for the look-ups that nearly every request makes. Those of requests that
 * arrive together share one query. Nothing is cached, so a change shows in the very next request.
 *
 * @param sqlFor Selects the rows of these keys, each with its `key`.
 */
export function lookUp<Row>(
  database: Database,
  sqlFor: (keys: readonly string[]) => Prisma.Sql,
): (key: string) => Promise<Row | undefined> {
  const loader = new DataLoader<string, Row | undefined>(
    async (keys) => {
      const rows = await queryPrepared<Row & { key: string }>(database, sqlFor(keys));
      const byKey = new Map(rows.map(({ key, ...row }) => [key, row as Row]));
      return keys.map((key) => byKey.get(key));
    },
    { cache: false, batchScheduleFn: setImmediate },
  );
  return (key) => loader.load(key);
}
