/** Reads and writes servers and sites in the shape of the fleet file, in bulk. */
import { Prisma, type Transaction } from '../platform/database/database.js';
import type { Fleet, Server, Site } from '../solver/contract/fleet.js';

/** Small enough that building or parsing one batch does not hold up other requests. */
const BATCH = 5_000;

/** Conditions on the table `sites` or `servers`, as SQL. */
type Filter = Prisma.Sql;
const ALL = Prisma.sql`true`;

const SERVER_FIELDS = Prisma.sql`name, capacity, nullif(state, 'active') AS state, limits, labels`;

/** Not a join, for which PostgreSQL may choose badly before it has seen a new fleet's size. */
const PLACEMENT_FIELDS = Prisma.sql`name,
  (SELECT name FROM servers WHERE servers.id = server_id) AS server, load`;

const SITE_FIELDS = Prisma.sql`${PLACEMENT_FIELDS}, cost, cost_to AS "costTo", uses, requires,
  nullif(pinned, false) AS pinned, allowed_servers AS "allowedServers", apart, together, aliases`;

/** What a filter can refer to. PostgreSQL drops a left join that it does not use. */
const FILTERED = {
  servers: Prisma.sql`servers`,
  sites: Prisma.sql`sites LEFT JOIN servers ON servers.id = server_id`,
};

/**
 * Reads in the order in which rows were added, so that a plan equals the CLI's on the same file.
 * They travel as JSON text, which is several times quicker than Prisma's row objects.
 */
async function readJson<Entry>(
  tx: Transaction,
  fleetId: string,
  { table, fields, filter }: { table: 'servers' | 'sites'; fields: Prisma.Sql; filter: Filter },
): Promise<Entry[]> {
  const name = Prisma.raw(table);
  const [{ list }] = await tx.$queryRaw<{ list: string | null }[]>`
    SELECT json_agg(${name}.id ORDER BY ${name}.id)::text AS list FROM ${FILTERED[table]}
    WHERE ${name}.fleet_id = ${fleetId}::uuid AND (${filter})`;
  const ids = JSON.parse(list ?? '[]') as number[];
  const entries: Entry[] = [];
  for (let start = 0; start < ids.length; start += BATCH) {
    const [{ json }] = await tx.$queryRaw<{ json: string | null }[]>`
      SELECT json_strip_nulls(json_agg(entry))::text AS json FROM (
        SELECT ${fields} FROM ${name}
        WHERE id = ANY(${ids.slice(start, start + BATCH)}::int[]) ORDER BY id) AS entry`;
    entries.push(...(JSON.parse(json ?? '[]') as Entry[]));
  }
  return entries;
}

export function readServers(tx: Transaction, fleetId: string, filter: Filter = ALL) {
  return readJson<Server>(tx, fleetId, { table: 'servers', fields: SERVER_FIELDS, filter });
}

export function readSites(tx: Transaction, fleetId: string, filter: Filter = ALL) {
  return readJson<Site>(tx, fleetId, { table: 'sites', fields: SITE_FIELDS, filter });
}

/** The fleet without its sites' costs and rules, which is all that utilisation depends on. */
export async function readPlacement(tx: Transaction, fleetId: string): Promise<Fleet> {
  return {
    servers: await readServers(tx, fleetId),
    sites: await readJson(tx, fleetId, { table: 'sites', fields: PLACEMENT_FIELDS, filter: ALL }),
  };
}

/** The fleet as declared: no samples and no cost model. Call under the lock, or consistently. */
export async function readInventory(tx: Transaction, fleetId: string): Promise<Fleet> {
  return { servers: await readServers(tx, fleetId), sites: await readSites(tx, fleetId) };
}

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
