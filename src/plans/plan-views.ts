/**
 * Reads plans with all that belongs to them in one statement. That sees one moment without a
 * transaction, and takes one round trip instead of nine on the routes that clients poll.
 */
import { DEFAULT_SETTINGS, type FleetSettings } from '../fleets/fleet.schema.js';
import { Prisma, queryPrepared, type Transaction } from '../platform/database/database.js';
import { isWhatIf } from '../solver/contract/request.js';
import type { Figures, KeptRequest, PlanSummary, PlanView } from './plan.schema.js';

/** As JSON, in which PostgreSQL spells times its own way. */
type SummaryRow = PlanSummary & {
  sequence: number;
  settings: Partial<FleetSettings>;
  request: KeptRequest;
  figures: Figures | null;
};

type ViewRow = SummaryRow & {
  coverage: PlanView['coverage'] | null;
  rollbacks: PlanView['rollbacks'];
};

const SUMMARY = Prisma.sql`plans.id, fleets.name AS fleet, status, status_reason AS "statusReason",
  progress, request, requested_by AS "requestedBy", schedule, schedule_author AS "scheduleAuthor",
  rollback_of AS "rollbackOf", sequence, settings, figures, outcome, move_counts AS "moveCounts",
  ARRAY(SELECT json_build_object('approver', approver, 'comment', comment, 'at', at)
    FROM approvals WHERE plan_id = plans.id ORDER BY at) AS approvals,
  plans.created_at AS "createdAt", updated_at AS "updatedAt", completed_at AS "completedAt"`;

const VIEW = Prisma.sql`${SUMMARY},
  (SELECT coverage FROM plan_snapshots WHERE plan_id = plans.id),
  ARRAY(SELECT json_build_object('id', id, 'status', status) FROM plans AS undoing
    WHERE rollback_of = plans.id ORDER BY sequence DESC) AS rollbacks`;

const iso = (time: string) => new Date(time).toISOString();

export function summarise({ sequence, settings, figures, ...plan }: SummaryRow): PlanSummary {
  const { requiredApprovals, allowSelfApproval, costUnit } = { ...DEFAULT_SETTINGS, ...settings };
  return {
    ...plan,
    ...figures,
    whatIf: isWhatIf(plan.request),
    moveCount: Object.values(plan.moveCounts).reduce((sum, count) => sum + count),
    approvals: plan.approvals.map((approval) => ({ ...approval, at: iso(approval.at) })),
    requiredApprovals,
    allowSelfApproval,
    costUnit,
    createdAt: iso(plan.createdAt),
    updatedAt: iso(plan.updatedAt),
    completedAt: plan.completedAt && iso(plan.completedAt),
  };
}

const asJson = (fields: Prisma.Sql) =>
  Prisma.sql`(SELECT row_to_json(plan)::text FROM (SELECT ${fields}) AS plan) AS json`;

/** Newest first. */
export async function readSummaryRows(tx: Transaction, filter: Prisma.Sql, limit: number) {
  const rows = await queryPrepared<{ json: string }>(
    tx,
    Prisma.sql`
      SELECT ${asJson(SUMMARY)} FROM plans JOIN fleets ON fleets.id = fleet_id
      WHERE ${filter} ORDER BY sequence DESC LIMIT ${limit}`,
  );
  return rows.map(({ json }) => JSON.parse(json) as SummaryRow);
}

/** A `PlanView` as JSON text. The breakdown is most of it, and is passed on without being parsed. */
export async function readPlanJson(tx: Transaction, id: string): Promise<string | undefined> {
  const rows = await queryPrepared<{ json: string; breakdown: string | null }>(
    tx,
    Prisma.sql`
      SELECT ${asJson(VIEW)}, breakdown::text FROM plans JOIN fleets ON fleets.id = fleet_id
      WHERE plans.id = ${id}::uuid`,
  );
  const row = rows.at(0);
  if (!row) return undefined;
  const { coverage, rollbacks, ...summary } = JSON.parse(row.json) as ViewRow;
  const rest = JSON.stringify({
    ...summarise(summary),
    coverage: coverage ?? undefined,
    rollbacks,
  });
  return row.breakdown === null ? rest : `${rest.slice(0, -1)},${row.breakdown.slice(1)}`;
}
