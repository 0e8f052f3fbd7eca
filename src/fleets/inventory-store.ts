/** Reads and writes servers and sites in the shape of the fleet file, in bulk. */
import { Prisma, type Transaction } from '../platform/database/database.js';
import type { Fleet, Server, Site } from '../solver/contract/fleet.js';

/** Small enough that building or parsing one batch does not hold up other requests. */
const BATCH = 5_000;

/** Conditions on the table `sites` or `servers`, as SQL. */
type Filter = Prisma.Sql;
const ALL = Prisma.sql`true`;

/** Rows travel as JSON text, which is several times quicker than Prisma's row objects. */
async function readJson<Entry>(
  tx: Transaction,
  select: (afterId: number) => Prisma.Sql,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (let afterId = 0; ;) {
    const [{ lastId, json }] = await tx.$queryRaw<{ lastId: number; json: string | null }[]>`
      SELECT max(id) AS "lastId", json_agg(json_strip_nulls(entry) ORDER BY id)::text AS json
      FROM (${select(afterId)} ORDER BY 1 LIMIT ${BATCH}) AS batch (id, entry)`;
    const batch = JSON.parse(json ?? '[]') as Entry[];
    entries.push(...batch);
    if (batch.length < BATCH) return entries;
    afterId = lastId;
  }
}

/** In the order in which they were added, so that a plan equals the CLI's on the same file. */
export function readServers(tx: Transaction, fleetId: string, filter: Filter = ALL) {
  return readJson<Server>(
    tx,
    (afterId) => Prisma.sql`
      SELECT id, json_build_object('name', name, 'capacity', capacity,
        'state', nullif(state, 'active'), 'limits', limits, 'labels', labels)
      FROM servers WHERE fleet_id = ${fleetId}::uuid AND id > ${afterId} AND (${filter})`,
  );
}

export function readSites(tx: Transaction, fleetId: string, filter: Filter = ALL) {
  return readJson<Site>(
    tx,
    (afterId) => Prisma.sql`
      SELECT sites.id, json_build_object('name', sites.name, 'server', servers.name, 'load', load,
        'cost', cost, 'costTo', cost_to, 'uses', uses, 'requires', requires,
        'pinned', nullif(pinned, false), 'allowedServers', allowed_servers, 'apart', apart,
        'together', together, 'aliases', aliases)
      FROM sites JOIN servers ON servers.id = server_id
      WHERE sites.fleet_id = ${fleetId}::uuid AND sites.id > ${afterId} AND (${filter})`,
  );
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

/** Adds servers, and replaces those whose names exist. */
export async function writeServers(tx: Transaction, fleetId: string, servers: Server[]) {
  for (const batch of inBatches(servers)) {
    await tx.$executeRaw`
      INSERT INTO servers (fleet_id, name, capacity, state, limits, labels)
      SELECT ${fleetId}::uuid, name, coalesce(capacity, 1), coalesce(state, 'active'), limits, labels
      FROM json_to_recordset(${batch}::json)
        AS entry (name text, capacity float8, state server_state, limits jsonb, labels jsonb)
      ON CONFLICT (fleet_id, name) DO UPDATE SET capacity = excluded.capacity,
        state = excluded.state, limits = excluded.limits, labels = excluded.labels`;
  }
}

/** Adds sites, and replaces those whose names exist. An unknown server fails the transaction. */
export async function writeSites(tx: Transaction, fleetId: string, sites: Site[]) {
  for (const batch of inBatches(sites)) {
    await tx.$executeRaw`
      INSERT INTO sites (fleet_id, name, server_id, load, cost, cost_to, uses, requires, pinned,
        allowed_servers, apart, together, aliases)
      SELECT ${fleetId}::uuid, name,
        (SELECT id FROM servers WHERE fleet_id = ${fleetId}::uuid AND servers.name = entry.server),
        load, cost, "costTo", uses, requires, coalesce(pinned, false), "allowedServers", apart,
        together, aliases
      FROM json_to_recordset(${batch}::json) AS entry (name text, server text, load jsonb,
        cost float8, "costTo" jsonb, uses jsonb, requires jsonb, pinned boolean,
        "allowedServers" jsonb, apart jsonb, together text, aliases jsonb)
      ON CONFLICT (fleet_id, name) DO UPDATE SET server_id = excluded.server_id,
        load = excluded.load, cost = excluded.cost, cost_to = excluded.cost_to,
        uses = excluded.uses, requires = excluded.requires, pinned = excluded.pinned,
        allowed_servers = excluded.allowed_servers, apart = excluded.apart,
        together = excluded.together, aliases = excluded.aliases,
        moved_at = CASE WHEN sites.server_id = excluded.server_id THEN sites.moved_at ELSE now() END`;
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
