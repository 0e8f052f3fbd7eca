/** Writes servers and sites from the shape of the fleet file, in bulk. */
import { Prisma, type Transaction } from '../platform/database/database.js';
import type { Server, Site } from '../solver/contract/fleet.js';

/** Small enough that building one batch does not hold up other requests. */
const BATCH = 5_000;

function* inBatches(entries: object[]): Generator<string> {
  for (let start = 0; start < entries.length; start += BATCH) {
    yield JSON.stringify(entries.slice(start, start + BATCH));
  }
}

/**
 * Updates the rows whose names exist and inserts the others, in their order. `ON CONFLICT` would
 * use up an id for each update too. The fleet's lock keeps the names from changing meanwhile.
 *
 * @param rows Selects `name`, `ordinality` and the columns.
 */
function upsert(
  tx: Transaction,
  fleetId: string,
  table: 'servers' | 'sites',
  columns: string[],
  rows: Prisma.Sql,
  alsoSet = Prisma.empty,
) {
  const [name, list] = [Prisma.raw(table), Prisma.raw(columns.join())];
  const assignments = Prisma.raw(columns.map((column) => `${column} = given.${column}`).join());
  return tx.$executeRaw`
    WITH given AS (
      SELECT *, (SELECT id FROM ${name} AS stored
        WHERE fleet_id = ${fleetId}::uuid AND stored.name = entry.name) AS stored_id
      FROM (${rows}) AS entry),
    updated AS (UPDATE ${name} SET ${assignments} ${alsoSet} FROM given WHERE id = stored_id)
    INSERT INTO ${name} (fleet_id, name, ${list})
    SELECT ${fleetId}::uuid, name, ${list} FROM given WHERE stored_id IS NULL ORDER BY ordinality`;
}

/** Adds servers, and replaces those whose names exist. Call under the fleet's lock. */
export async function writeServers(tx: Transaction, fleetId: string, servers: Server[]) {
  for (const batch of inBatches(servers)) {
    const rows = Prisma.sql`
      SELECT name, ordinality, coalesce(capacity, 1) AS capacity,
        coalesce(state, 'active') AS state, limits, labels
      FROM ROWS FROM (json_to_recordset(${batch}::json) AS (name text, capacity float8,
        state server_state, limits jsonb, labels jsonb)) WITH ORDINALITY`;
    await upsert(tx, fleetId, 'servers', ['capacity', 'state', 'limits', 'labels'], rows);
  }
}

/** The same for sites. An unknown server fails the transaction. */
export async function writeSites(tx: Transaction, fleetId: string, sites: Site[]) {
  const columns =
    'server_id load cost cost_to uses requires pinned allowed_servers apart together aliases';
  const movedAt = Prisma.sql`,
    moved_at = CASE WHEN sites.server_id = given.server_id THEN moved_at ELSE now() END`;
  for (const batch of inBatches(sites)) {
    const rows = Prisma.sql`
      SELECT name, ordinality, (SELECT id FROM servers
          WHERE fleet_id = ${fleetId}::uuid AND servers.name = site.server) AS server_id,
        load, cost, "costTo" AS cost_to, uses, requires, coalesce(pinned, false) AS pinned,
        "allowedServers" AS allowed_servers, apart, together, aliases
      FROM ROWS FROM (json_to_recordset(${batch}::json) AS (name text, server text, load jsonb,
        cost float8, "costTo" jsonb, uses jsonb, requires jsonb, pinned boolean,
        "allowedServers" jsonb, apart jsonb, together text, aliases jsonb)) WITH ORDINALITY AS site`;
    await upsert(tx, fleetId, 'sites', columns.split(' '), rows, movedAt);
  }
}

/** Puts each site on the server named `to`. */
export async function placeSites(
  tx: Transaction,
  fleetId: string,
  moves: { site: string; to: string }[],
): Promise<void> {
  for (const batch of inBatches(moves.map(({ site, to }) => ({ site, to })))) {
    await tx.$executeRaw`
      UPDATE sites SET server_id = servers.id, moved_at = now()
      FROM json_to_recordset(${batch}::json) AS move (site text, "to" text)
      JOIN servers ON servers.fleet_id = ${fleetId}::uuid AND servers.name = move."to"
      WHERE sites.fleet_id = ${fleetId}::uuid AND sites.name = move.site`;
  }
}
