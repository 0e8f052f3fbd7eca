import type { Database, Row, Transaction } from '../platform/database/database.js';

/** The last change in line for each fleet, within this process. */
const lines = new Map<string, Promise<unknown>>();

/**
 * Runs `work` in one transaction that holds the fleet's row lock. Every change to a fleet's
 * inventory or plans does, so each sees the last one whole. The lock blocks neither readers nor
 * rows that merely refer to the fleet.
 *
 * Changes first wait their turn here: behind a long import, they would otherwise hold all of the
 * pool's connections.
 */
export async function withFleetLock<Result>(
  database: Database,
  id: string,
  work: (tx: Transaction, fleet: Row.Fleet) => Promise<Result>,
): Promise<Result> {
  const run = () =>
    database.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT FROM fleets WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
      return work(tx, await tx.fleet.findUniqueOrThrow({ where: { id } }));
    });
  const turn = lines.get(id)?.then(run, run) ?? run();
  lines.set(id, turn);
  try {
    return await turn;
  } finally {
    if (lines.get(id) === turn) lines.delete(id);
  }
}
