import type { Database, Row, Transaction } from '../platform/database/database.js';
import { inLine } from '../platform/database/lines.js';

/**
 * Runs `work` in one transaction that holds the fleet's row lock. Every change to a fleet's
 * inventory or plans does, so each sees the last one whole. The lock blocks neither readers nor
 * rows that merely refer to the fleet.
 */
export function withFleetLock<Result>(
  database: Database,
  id: string,
  work: (tx: Transaction, fleet: Row.Fleet) => Promise<Result>,
): Promise<Result> {
  return inLine(`fleet ${id}`, () =>
    database.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT FROM fleets WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
      return work(tx, await tx.fleet.findUniqueOrThrow({ where: { id } }));
    }),
  );
}
