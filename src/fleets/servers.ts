import { Injectable } from '@nestjs/common';
import { Database, Prisma, type Row, type Transaction } from '../platform/database/database.js';
import { ConflictError, NotFoundError } from '../platform/errors.js';
import { difference } from '../platform/events/difference.js';
import { Events } from '../platform/events/events.js';
import { readCursor, toPage, type Page } from '../platform/http/page.js';
import { nameSchema, serverSchema, type Server } from '../solver/contract/fleet.js';
import { editEntry, nameHolding } from './entry-edit.js';
import { Fleets, type StoredFleet } from './fleets.js';
import { readServers, writeServers } from './inventory-store.js';
import type { ServerBody, ServerPatch, ServerQuery, ServerView } from './inventory.schema.js';

async function present(tx: Transaction, rows: Row.Server[]): Promise<ServerView[]> {
  const counts = await tx.site.groupBy({
    by: ['serverId'],
    where: { serverId: { in: rows.map((row) => row.id) } },
    _count: true,
  });
  const siteCounts = new Map(counts.map((count) => [count.serverId, count._count]));
  return rows.map(({ id, name, capacity, state, limits, labels }) => ({
    name,
    capacity,
    state,
    limits: (limits ?? undefined) as Server['limits'],
    labels: (labels ?? undefined) as Server['labels'],
    siteCount: siteCounts.get(id) ?? 0,
  }));
}

async function view(tx: Transaction, fleet: StoredFleet, name: string): Promise<ServerView> {
  const row = await tx.server.findUnique({ where: { fleetId_name: { fleetId: fleet.id, name } } });
  if (!row) throw new NotFoundError(`The fleet ${fleet.name} has no server named ${name}.`);
  return (await present(tx, [row]))[0];
}

async function read(
  tx: Transaction,
  fleet: StoredFleet,
  name: string,
): Promise<Server | undefined> {
  return (await readServers(tx, fleet.id, Prisma.sql`name = ${name}`)).at(0);
}

@Injectable()
export class Servers {
  constructor(
    private readonly database: Database,
    private readonly events: Events,
    private readonly fleets: Fleets,
  ) {}

  async list(fleetName: string, query: ServerQuery): Promise<Page<ServerView>> {
    const rows = await this.database.server.findMany({
      where: {
        fleetId: (await this.fleets.find(fleetName)).id,
        state: query.state,
        AND: [{ name: { gt: readCursor(query, nameSchema) } }, { name: nameHolding(query.search) }],
      },
      orderBy: { name: 'asc' },
      take: query.limit + 1,
    });
    return toPage(await present(this.database, rows), query, (server) => server.name);
  }

  async get(fleetName: string, name: string): Promise<ServerView> {
    return view(this.database, await this.fleets.find(fleetName), name);
  }

  put(fleetName: string, name: string, { siteCount: _, ...fields }: ServerBody, actor: string) {
    const server = editEntry(serverSchema, name, {}, fields);
    return this.fleets.change(fleetName, (tx, fleet) => this.save(tx, fleet, server, actor));
  }

  patch(fleetName: string, name: string, { siteCount: _, ...fields }: ServerPatch, actor: string) {
    return this.fleets.change(fleetName, async (tx, fleet) => {
      const { siteCount, ...before } = await view(tx, fleet, name);
      return this.save(tx, fleet, editEntry(serverSchema, name, before, fields), actor);
    });
  }

  remove(fleetName: string, name: string, actor: string): Promise<void> {
    return this.fleets.change(fleetName, async (tx, fleet) => {
      const { siteCount, ...before } = await view(tx, fleet, name);
      if (siteCount > 0) {
        throw new ConflictError(`${name} still holds ${siteCount} site(s). Drain it first.`);
      }
      await tx.server.deleteMany({ where: { fleetId: fleet.id, name } });
      const data = { server: name, before };
      await this.events.record(tx, { type: 'server.deleted', actor, fleetId: fleet.id, data });
    });
  }

  private async save(tx: Transaction, fleet: StoredFleet, server: Server, actor: string) {
    const before = await read(tx, fleet, server.name);
    await writeServers(tx, fleet.id, [server]);
    const changes = difference(before ?? {}, (await read(tx, fleet, server.name)) ?? {});
    if (changes) {
      const type = before ? 'server.updated' : 'server.created';
      const data = { server: server.name, ...changes };
      await this.events.record(tx, { type, actor, fleetId: fleet.id, data });
    }
    return view(tx, fleet, server.name);
  }
}
