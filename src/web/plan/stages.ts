import type { PlanSummary } from '../api/types';

type Staged = Pick<PlanSummary, 'status'>;

export const isUnsolved = ({ status }: Staged) => status === 'queued' || status === 'solving';

/** Its moves can be recorded. */
export const isActive = ({ status }: Staged) => status === 'approved' || status === 'running';

/** It waits for people. */
export const isOpen = (plan: Staged) => plan.status === 'proposed' || isActive(plan);

/** How often to look for what workers, colleagues and scripts have done to it. */
export function refreshInterval(plan: Staged): number {
  if (isUnsolved(plan)) return 500;
  return isOpen(plan) || plan.status === 'halted' ? 3_000 : 30_000;
}

/** Changes whenever anything on the plan's page does. */
export const revisionOf = ({ status, updatedAt, moveCounts, approvals }: PlanSummary) =>
  JSON.stringify([status, updatedAt, moveCounts, approvals.length]);
