import { fitsWithin } from '../../model/arithmetic.js';
import { serverLoads } from '../../model/measure.js';
import type { Problem } from '../../model/problem.js';
import type { Control, Solved } from '../../model/solution.js';
import { sumOf } from '../../support/sums.js';
import { bisect } from '../bisect.js';
import {
  heaviestOf,
  leastConceivableLoad,
  placeOnLightest,
  sitesByCostPerLoad,
  withoutNeedlessMoves,
} from '../plain-fleet.js';
import { nearlyFittingRemoval } from './approximate-knapsack.js';
import { cheapestRemoval, type Removal } from './exact-knapsack.js';

/** The steps that exact knapsacks may take per guess: a shared part, and a part per site. */
const SHARED_STEPS = 1_000_000;
const STEPS_PER_SITE = 6;
/** α, per site of the fleet: a large fleet gets fewer guesses, and two million sites get 0.002. */
const PRECISION_PER_SITE = 1e-9;
/** A server that only has to fit may end at 1.5 guesses, so its knapsack needs no finer ε. */
const FIT_EPSILON = 0.05;
const NO_REMOVAL: Removal = { sites: [], cost: 0 };

/** Steps 1 to 4 of PARTITION with §3.2's costs, for any guess of the optimal load. */
class RemovalPlanner {
  constructor(
    private readonly problem: Problem,
    private readonly sites: readonly Int32Array[],
    private readonly epsilon: number,
    private readonly checkTime: () => void,
  ) {}

  /** Lemma 7: these cost no more than any plan that reaches the guess. Undefined if none can. */
  removalsFor(guess: number): Removal[] | undefined {
    const largeCount = this.problem.load.reduce((count, load) => count + +(load > guess / 2), 0);
    if (largeCount > this.sites.length) return undefined;
    const toFit = this.sites.map((sites) =>
      this.shrink(sites, guess, Math.max(this.epsilon, FIT_EPSILON)),
    );
    if (largeCount === 0) return toFit;

    // The servers with the least c = a − b host one large site each, and the others only fit.
    return this.sites
      .map((sites, server) => ({ fit: toFit[server], host: this.toHost(sites, guess) }))
      .sort(
        (first, second) => first.host.cost - first.fit.cost - (second.host.cost - second.fit.cost),
      )
      .map(({ fit, host }, rank) => (rank < largeCount ? host : fit));
  }

  /** a: keeps the dearest large site, and half a guess of small ones. */
  private toHost(sites: Int32Array, guess: number): Removal {
    const { load, cost } = this.problem;
    const small = sites.filter((site) => load[site] <= guess / 2);
    const removal = this.shrink(small, guess / 2, 2 * this.epsilon);
    if (small.length === sites.length) return removal;
    const extraLarge = [...sites.filter((site) => load[site] > guess / 2)]
      .sort((first, second) => cost[second] - cost[first] || load[first] - load[second])
      .slice(1);
    return {
      sites: removal.sites.concat(extraLarge),
      cost: removal.cost + sumOf(extraLarge.map((site) => cost[site])),
    };
  }

  /** The knapsack behind both a and b: exact where that is cheap, and approximate where not. */
  private shrink(sites: Int32Array, room: number, epsilon: number): Removal {
    const { load, cost, serverCount } = this.problem;
    if (sites.reduce((total, site) => total + load[site], 0) <= room) return NO_REMOVAL;
    const steps = SHARED_STEPS / serverCount + STEPS_PER_SITE * sites.length;
    return (
      cheapestRemoval({ sites, load, cost }, room, steps) ??
      cheapestRemoval({ sites, load, cost }, room, steps, epsilon * room) ??
      nearlyFittingRemoval({ sites, load, cost }, room, epsilon, this.checkTime)
    );
  }
}

/** PARTITION of §3.2: within (1.5 + ε + α) of the optimum for a budget, with any costs. */
export function partitionWithinBudget(
  problem: Problem,
  budget: number,
  epsilon: number,
  control: Control,
): Solved {
  const sitesByServer = sitesByCostPerLoad(problem, problem.cost);
  const range = {
    low: leastConceivableLoad(problem),
    high: heaviestOf(serverLoads(problem, problem.home)),
    precision: PRECISION_PER_SITE * problem.unitCount,
  };
  const { success, low, timeLimitHit } = bisect(range, control, (guess, checkTime) => {
    const planner = new RemovalPlanner(problem, sitesByServer, epsilon, checkTime);
    const removed = planner.removalsFor(guess)?.flatMap(({ sites }) => sites);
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
