import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Fleets, toStoredFleet } from '../fleets/fleets.js';
import { Database, type Prisma, type Transaction } from '../platform/database/database.js';
import { NotFoundError } from '../platform/errors.js';
import type { EventQuery } from '../platform/events/event.schema.js';
import { Events } from '../platform/events/events.js';
import { readCursor, toPage, type Page } from '../platform/http/page.js';
import { isWhatIf } from '../solver/contract/request.js';
import { findPlan, noSuchPlan } from './plan-records.js';
import type * as schema from './plan.schema.js';
import { unpackText } from './snapshot-store.js';

const include = { fleet: true, approvals: { orderBy: { at: 'asc' } } } as const;
type PlanRow = Prisma.PlanGetPayload<{ include: typeof include; omit: { breakdown: true } }>;

async function summarise(tx: Transaction, rows: PlanRow[]): Promise<schema.PlanSummary[]> {
  const counts = await tx.move.groupBy({
    by: ['planId', 'status'],
    where: { planId: { in: rows.map((row) => row.id) } },
    _count: true,
  });
  return rows.map((row) => {
    const moveCounts = { pending: 0, running: 0, completed: 0, failed: 0 };
    for (const count of counts)
      if (count.planId === row.id) moveCounts[count.status] = count._count;
    const { requiredApprovals, allowSelfApproval, costUnit } = toStoredFleet(row.fleet).settings;
    const request = row.request as schema.KeptRequest;
    return {
      id: row.id,
      fleet: row.fleet.name,
      status: row.status,
      statusReason: row.statusReason,
      progress: row.progress,
      request,
      requestedBy: row.requestedBy,
      schedule: row.schedule,
      whatIf: isWhatIf(request),
      rollbackOf: row.rollbackOf,
      ...(row.figures as schema.Figures | null),
      moveCount: Object.values(moveCounts).reduce((sum, count) => sum + count),
      moveCounts,
      approvals: row.approvals.map(({ approver, comment, at }) => ({
        approver,
        comment,
        at: at.toISOString(),
      })),
      requiredApprovals,
      allowSelfApproval,
      costUnit,
      outcome: row.outcome as schema.PlanSummary['outcome'],
      createdAt: row.createdAt.toISOString(),
      updatedAt: row.updatedAt.toISOString(),
      completedAt: row.completedAt?.toISOString() ?? null,
    };
  });
}

/** Everything that can be read about plans. */
@Injectable()
export class PlanHistory {
  constructor(
    private readonly database: Database,
    private readonly events: Events,
    private readonly fleets: Fleets,
  ) {}

  get(id: string): Promise<schema.PlanView> {
    return this.database.readConsistently(async (tx) => {
      const row = await tx.plan.findUnique({
        where: { id },
        include: {
          ...include,
          snapshot: { select: { coverage: true } },
          rollbacks: { select: { id: true, status: true }, orderBy: { sequence: 'desc' } },
        },
      });
      if (!row) throw noSuchPlan(id);
      return {
        ...(await summarise(tx, [row]))[0],
        ...(row.breakdown as schema.Breakdown | null),
        coverage: row.snapshot?.coverage as schema.PlanView['coverage'],
        rollbacks: row.rollbacks,
      };
    });
  }

  /** Newest first. Without a fleet, the plans of all fleets, deleted ones included. */
  async list(
    fleet: string | undefined,
    query: schema.PlanQuery,
  ): Promise<Page<schema.PlanSummary>> {
    const where: Prisma.PlanWhereInput = {
      fleetId: fleet && (await this.fleets.find(fleet)).id,
      sequence: { lt: readCursor(query, z.int32()) },
      status: { in: query.status },
      requestedBy: query.requestedBy,
      schedule: query.schedule,
      createdAt: { gte: query.since, lt: query.until },
      ...(query.site && { moves: { some: { site: query.site } } }),
    };
    return this.database.readConsistently(async (tx) => {
      const rows = await tx.plan.findMany({
        where,
        include,
        omit: { breakdown: true },
        orderBy: { sequence: 'desc' },
        take: query.limit + 1,
      });
      const { items, nextCursor } = toPage(rows, query, (row) => row.sequence);
      return { items: await summarise(tx, items), nextCursor };
    });
  }

  async timeline(id: string, query: EventQuery) {
    return this.events.list({ planId: (await findPlan(this.database, id)).id }, 'asc', query);
  }

  /** The JSON text of the fleet file that was solved. */
  async snapshot(id: string): Promise<string> {
    const { status } = await findPlan(this.database, id);
    const row = await this.database.planSnapshot.findUnique({ where: { planId: id } });
    if (!row) throw new NotFoundError(`The plan is ${status} and has no snapshot.`);
    return unpackText(row.fleetFile);
  }
}
