/**
 * Reads plans with all that belongs to them in one statement. That sees one moment without a
 * transaction, and takes one round trip instead of nine on the routes that clients poll.
 */
import { DEFAULT_SETTINGS, type FleetSettings } from '../fleets/fleet.schema.js';
import { Prisma, queryRows, type Transaction } from '../platform/database/database.js';
import { isWhatIf } from '../solver/contract/request.js';
import type { Breakdown, Figures, KeptRequest, PlanSummary, PlanView } from './plan.schema.js';

/** As JSON, in which PostgreSQL spells times its own way. */
type SummaryRow = PlanSummary & {
  sequence: number;
  settings: Partial<FleetSettings>;
  request: KeptRequest;
  figures: Figures | null;
};

type ViewRow = SummaryRow & {
  breakdown: Breakdown | null;
  coverage: PlanView['coverage'] | null;
  rollbacks: PlanView['rollbacks'];
};

const SUMMARY = Prisma.sql`plans.id, fleets.name AS fleet, status, status_reason AS "statusReason",
  progress, request, requested_by AS "requestedBy", schedule, schedule_author AS "scheduleAuthor",
  rollback_of AS "rollbackOf", sequence, settings, figures, outcome,
  (SELECT row_to_json(counts) FROM (
    SELECT count(*) FILTER (WHERE status = 'pending') AS pending,
      count(*) FILTER (WHERE status = 'running') AS running,
      count(*) FILTER (WHERE status = 'completed') AS completed,
      count(*) FILTER (WHERE status = 'failed') AS failed
    FROM moves WHERE plan_id = plans.id) AS counts) AS "moveCounts",
  ARRAY(SELECT json_build_object('approver', approver, 'comment', comment, 'at', at)
    FROM approvals WHERE plan_id = plans.id ORDER BY at) AS approvals,
  plans.created_at AS "createdAt", updated_at AS "updatedAt", completed_at AS "completedAt"`;

const VIEW = Prisma.sql`${SUMMARY}, breakdown,
  (SELECT coverage FROM plan_snapshots WHERE plan_id = plans.id),
  ARRAY(SELECT json_build_object('id', id, 'status', status) FROM plans AS undoing
    WHERE rollback_of = plans.id ORDER BY sequence DESC) AS rollbacks`;

async function select<Row>(tx: Transaction, fields: Prisma.Sql, filter: Prisma.Sql, limit: number) {
  const rows = await queryRows<{ json: string }>(
    tx,
    Prisma.sql`
    SELECT row_to_json(plan)::text AS json FROM (
      SELECT ${fields} FROM plans JOIN fleets ON fleets.id = fleet_id
      WHERE ${filter} ORDER BY sequence DESC LIMIT ${limit}) AS plan`,
  );
  return rows.map(({ json }) => JSON.parse(json) as Row);
}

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

/** Newest first. */
export function readSummaryRows(tx: Transaction, filter: Prisma.Sql, limit: number) {
  return select<SummaryRow>(tx, SUMMARY, filter, limit);
}

export async function readPlanView(tx: Transaction, id: string): Promise<PlanView | undefined> {
  const row = (await select<ViewRow>(tx, VIEW, Prisma.sql`plans.id = ${id}::uuid`, 1)).at(0);
  if (!row) return undefined;
  const { breakdown, coverage, rollbacks, ...summary } = row;
  return { ...summarise(summary), ...breakdown, coverage: coverage ?? undefined, rollbacks };
}
