/** Reads servers and sites in the shape of the fleet file. */
import {
  Prisma,
  queryPrepared,
  queryRows,
  type Transaction,
} from '../platform/database/database.js';
import { readCursor, type PageQuery } from '../platform/http/page.js';
import { nameSchema, type Fleet, type Server, type Site } from '../solver/contract/fleet.js';
import type { ServerView } from './inventory.schema.js';

/** Small enough that parsing one batch does not hold up other requests. */
const BATCH = 2_000;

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
  const batchOf = (ids: Prisma.Sql) => Prisma.sql`
    SELECT json_strip_nulls(json_agg(entry))::text AS json
    FROM (SELECT ${fields} FROM ${name} WHERE id = ANY(${ids}) ORDER BY id) AS entry`;
  // The first batch comes with the ids of the rest, so a small read is one round trip.
  const [first] = await queryRows<{ json: string | null; rest: string }>(
    tx,
    Prisma.sql`
      WITH chosen AS MATERIALIZED (SELECT ARRAY(SELECT ${name}.id FROM ${FILTERED[table]}
        WHERE ${name}.fleet_id = ${fleetId}::uuid AND (${filter}) ORDER BY 1) AS ids)
      SELECT (${batchOf(Prisma.sql`ids[1 : ${BATCH}]`)}), to_json(ids[${BATCH + 1} :])::text AS rest
      FROM chosen`,
  );
  const entries = JSON.parse(first.json ?? '[]') as Entry[];
  const rest = JSON.parse(first.rest) as number[];
  for (let start = 0; start < rest.length; start += BATCH) {
    const ids = Prisma.sql`${rest.slice(start, start + BATCH)}::int[]`;
    const [{ json }] = await queryRows<{ json: string | null }>(tx, batchOf(ids));
    entries.push(...(JSON.parse(json ?? '[]') as Entry[]));
  }
  return entries;
}

/** The rows of a fleet that follow the cursor, and whose names hold the search text. */
export function listFilter(fleetId: string, query: PageQuery & { search?: string }): Prisma.Sql {
  const after = readCursor(query, nameSchema) ?? '';
  const search = query.search
    ? Prisma.sql`AND strpos(lower(name), lower(${query.search})) > 0`
    : Prisma.empty;
  return Prisma.sql`fleet_id = ${fleetId}::uuid AND name > ${after} ${search}`;
}

/** Up to `limit` rows in the order of their names, as a list shows them. */
async function readPage<Entry>(
  tx: Transaction,
  table: 'servers' | 'sites',
  fields: Prisma.Sql,
  filter: Filter,
  limit: number,
): Promise<Entry[]> {
  const [{ json }] = await queryPrepared<{ json: string | null }>(
    tx,
    Prisma.sql`SELECT json_strip_nulls(json_agg(entry))::text AS json FROM (
      SELECT ${fields} FROM (
        SELECT * FROM ${Prisma.raw(table)} WHERE ${filter} ORDER BY name LIMIT ${limit}
      ) AS ${Prisma.raw(table)} ORDER BY name) AS entry`,
  );
  return JSON.parse(json ?? '[]') as Entry[];
}

export function readServerPage(tx: Transaction, filter: Filter, limit: number) {
  const fields = Prisma.sql`name, capacity, state, limits, labels,
    (SELECT count(*) FROM sites WHERE server_id = servers.id) AS "siteCount"`;
  return readPage<ServerView>(tx, 'servers', fields, filter, limit);
}

export function readSitePage(tx: Transaction, filter: Filter, limit: number) {
  return readPage<Site>(tx, 'sites', SITE_FIELDS, filter, limit);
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
