import type { PlanStatus, PlanSummary } from '../api/types';
import { amount, amountAtLeast, counted, percent, percentAtLeast, withUnit } from '../ui/words';

type Figures = Pick<
  PlanSummary,
  | 'status'
  | 'request'
  | 'rollbackOf'
  | 'costUnit'
  | 'moveCount'
  | 'cost'
  | 'costLowerBound'
  | 'peakBefore'
  | 'peakAfter'
  | 'lowerBound'
  | 'gap'
>;

const WITHOUT_FIGURES: Partial<Record<PlanStatus, string>> = {
  queued: 'Waiting for a worker…',
  solving: 'Looking for the best moves…',
  infeasible: 'No plan was found that meets this request.',
  failed: 'This plan could not be solved.',
  cancelled: 'This plan was cancelled before it was solved.',
};

/** What the plan does, in one sentence. */
export function headline(plan: Figures): string {
  const { peakBefore, peakAfter, cost = 0, costUnit, moveCount } = plan;
  if (peakBefore === undefined || peakAfter === undefined)
    return WITHOUT_FIGURES[plan.status] ?? 'This plan has no moves.';

  const [before, after] = [percent(peakBefore), percent(peakAfter)];
  if (moveCount === 0) return `Nothing moves: the peak stays at ${before}.`;
  const sites = `${counted(moveCount, 'site')}${plan.rollbackOf ? ' back' : ''}`;
  const price = costUnit ? `for ${withUnit(cost, costUnit)}` : `at a cost of ${amount(cost)}`;
  if (peakAfter === peakBefore) return `Moving ${sites} ${price} keeps the peak at ${after}.`;
  const verb = peakAfter < peakBefore ? 'lowers' : 'raises';
  const change =
    before === after ? `of ${before} by less than 0.1 points` : `from ${before} to ${after}`;
  return `Moving ${sites} ${price} ${verb} the peak ${change}.`;
}

/** What is proven about every other plan. A rollback is not solved, so it has no proof. */
export function proof({ request, lowerBound, gap, cost, costLowerBound, costUnit }: Figures) {
  if (costLowerBound !== undefined) {
    if (costLowerBound === cost) return 'No plan reaches the target for less.';
    const least = `${amountAtLeast(costLowerBound)} ${costUnit ?? ''}`.trim();
    return `No plan reaches the target for less than ${least}.`;
  }
  if (lowerBound === undefined) return undefined;
  const limits = [
    ...(request.budget === undefined ? [] : ['this budget']),
    ...(request.maxMoves === undefined ? [] : [counted(request.maxMoves, 'move')]),
  ];
  const rivals = limits.length > 0 ? `No plan within ${limits.join(' and ')}` : 'No plan';
  return gap === 0
    ? `${rivals} has a lower peak.`
    : `${rivals} gets below ${percentAtLeast(lowerBound)}.`;
}

export function verdictOf(outcome: NonNullable<PlanSummary['outcome']>): string {
  const { measuredPeak, predictedPeak, oldPlacementPeak } = outcome;
  return `Measured ${percent(measuredPeak)}, where ${percent(predictedPeak)} was predicted. Without these moves the peak would have been ${percent(oldPlacementPeak)}.`;
}

/** What was asked for, in a few words. */
export function goalOf({ budget, maxMoves, targetPeak }: Figures['request'], unit: string | null) {
  return [
    targetPeak !== undefined && `target peak ${percent(targetPeak)}`,
    budget !== undefined && `budget ${withUnit(budget, unit)}`,
    maxMoves !== undefined && `at most ${counted(maxMoves, 'move')}`,
  ]
    .filter(Boolean)
    .join(', ');
}
