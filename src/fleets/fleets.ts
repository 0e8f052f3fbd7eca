import { Injectable } from '@nestjs/common';
import {
  Database,
  isUniqueViolation,
  Prisma,
  queryRows,
  type Row,
  type Transaction,
} from '../platform/database/database.js';
import { ConflictError, NotFoundError } from '../platform/errors.js';
import { difference } from '../platform/events/difference.js';
import { Events } from '../platform/events/events.js';
import { readCursor, toPage, type Page, type PageQuery } from '../platform/http/page.js';
import { nameSchema } from '../solver/contract/fleet.js';
import { withFleetLock } from './fleet-lock.js';
import * as schema from './fleet.schema.js';

export interface StoredFleet {
  id: string;
  name: string;
  settings: schema.FleetSettings;
  /** Changes whenever a server or a site does. */
  revision: number;
  createdAt: Date;
}

export function toStoredFleet({ id, name, settings, revision, createdAt }: Row.Fleet): StoredFleet {
  return {
    id,
    name,
    revision,
    createdAt,
    settings: { ...schema.DEFAULT_SETTINGS, ...(settings as object) },
  };
}

function present(row: Row.Fleet): schema.FleetView {
  const { name, serverCount, siteCount, createdAt } = row;
  return {
    name,
    ...toStoredFleet(row).settings,
    serverCount,
    siteCount,
    createdAt: createdAt.toISOString(),
  };
}

const noSuchFleet = (name: string) => new NotFoundError(`There is no fleet named ${name}.`);

@Injectable()
export class Fleets {
  constructor(
    private readonly database: Database,
    private readonly events: Events,
  ) {}

  async find(name: string): Promise<StoredFleet> {
    return toStoredFleet(await this.row(name));
  }

  /** Runs `work` in one transaction, under the fleet's lock. */
  async change<Result>(
    name: string,
    work: (tx: Transaction, fleet: StoredFleet) => Promise<Result>,
  ): Promise<Result> {
    const { id } = await this.find(name);
    return withFleetLock(this.database, id, (tx, row) => {
      if (row.deletedAt) throw noSuchFleet(name);
      return work(tx, toStoredFleet(row));
    });
  }

  async list(query: PageQuery): Promise<Page<schema.FleetView>> {
    const rows = await this.database.fleet.findMany({
      where: { deletedAt: null, name: { gt: readCursor(query, nameSchema) } },
      orderBy: { name: 'asc' },
      take: query.limit + 1,
    });
    return toPage(rows, query, (row) => row.name, present);
  }

  async get(name: string): Promise<schema.FleetView> {
    return present(await this.row(name));
  }

  async create({ name, ...chosen }: schema.NewFleet, actor: string): Promise<schema.FleetView> {
    const settings = { ...schema.DEFAULT_SETTINGS, ...chosen };
    try {
      await this.database.$transaction(async (tx) => {
        const { id } = await tx.fleet.create({ data: { name, settings } });
        await this.events.record(tx, { type: 'fleet.created', actor, fleetId: id, data: settings });
      });
    } catch (error) {
      throw isUniqueViolation(error) ? new ConflictError(`A fleet named ${name} exists.`) : error;
    }
    return this.get(name);
  }

  async update(name: string, change: schema.FleetChange, actor: string): Promise<schema.FleetView> {
    await this.change(name, async (tx, { id, settings: before }) => {
      const settings = { ...before, ...change };
      const data = difference(before, settings);
      if (!data) return;
      await tx.fleet.update({ where: { id }, data: { settings } });
      await this.events.record(tx, { type: 'fleet.updated', actor, fleetId: id, data });
    });
    return this.get(name);
  }

  /** Deletes the inventory, loads and schedules. The plans and events stay readable. */
  remove(name: string, actor: string): Promise<void> {
    return this.change(name, async (tx, { id: fleetId }) => {
      const open = await tx.plan.findFirst({
        where: {
          fleetId,
          status: { in: ['queued', 'solving', 'proposed', 'approved', 'running'] },
        },
        select: { id: true, status: true },
      });
      if (open) throw new ConflictError(`Plan ${open.id} is ${open.status}. Cancel it first.`);
      const running = await tx.move.findFirst({ where: { status: 'running', plan: { fleetId } } });
      if (running) {
        throw new ConflictError(
          `Move ${running.number} of plan ${running.planId} is still running. Record how it ended first.`,
        );
      }
      const where = { fleetId };
      await tx.site.deleteMany({ where });
      await tx.server.deleteMany({ where });
      await tx.loadBatch.deleteMany({ where });
      await tx.loadSource.deleteMany({ where });
      await tx.schedule.deleteMany({ where });
      await tx.webhook.deleteMany({ where });
      await tx.fleet.update({ where: { id: fleetId }, data: { deletedAt: new Date() } });
      await this.events.record(tx, { type: 'fleet.deleted', actor, fleetId });
    });
  }

  private async row(name: string): Promise<Row.Fleet> {
    const sql = Prisma.sql`
      SELECT id, name, settings, server_count AS "serverCount", site_count AS "siteCount",
        revision, created_at AS "createdAt", deleted_at AS "deletedAt"
      FROM fleets WHERE name = ${name} AND deleted_at IS NULL`;
    const row = (await queryRows<Row.Fleet>(this.database, sql, 'fleet by name')).at(0);
    if (!row) throw noSuchFleet(name);
    return row;
  }
}
