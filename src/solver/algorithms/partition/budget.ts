import { fitsWithin } from '../../model/arithmetic.js';
import { serverLoads } from '../../model/measure.js';
import type { Problem } from '../../model/problem.js';
import type { Control, Solved } from '../../model/solution.js';
import { largestOf, sumOf } from '../../support/sums.js';
import { bisect } from '../bisect.js';
import { leastConceivableLoad, placeOnLightest, withoutNeedlessMoves } from '../plain-fleet.js';
import { RemovalPlanner } from './removals.js';

/** α, per site of the fleet: a large fleet gets fewer guesses, and two million sites get 0.002. */
const PRECISION_PER_SITE = 1e-9;

/** PARTITION of §3.2: within (1.5 + ε + α) of the optimum for a budget, with any costs. */
export function partitionWithinBudget(
  problem: Problem,
  budget: number,
  epsilon: number,
  control: Control,
): Solved {
  const planner = new RemovalPlanner(problem, epsilon);
  const range = {
    low: leastConceivableLoad(problem),
    high: largestOf(serverLoads(problem, problem.home)),
    precision: PRECISION_PER_SITE * problem.unitCount,
  };
  const { success, low, timeLimitHit } = bisect(range, control, (guess, checkTime) => {
    const removed = planner.sitesToRemove(guess, checkTime);
    // The paper rejects a cost equal to the budget, although that is within it.
    const isAffordable =
      removed && fitsWithin(sumOf(removed.map((site) => problem.cost[site])), budget);
    return isAffordable ? removed : undefined;
  });
  // Steps 5 and 6. While a large site waits, the lightest server is as light as a free host.
  const placement = placeOnLightest(problem, problem.home, success ?? []);
  return {
    feasible: true,
    placement: withoutNeedlessMoves(problem, placement),
    lowerBound: low / problem.capacity[0],
    timeLimitHit,
  };
}
