import { serverLoads } from '../model/measure.js';
import type { Problem } from '../model/problem.js';
import type { Solved, SolveRequest } from '../model/solution.js';
import { MaxTree } from '../support/max-tree.js';
import {
  leastConceivableLoad,
  placeOnLightest,
  sitesByServer,
  withoutNeedlessMoves,
} from './plain-fleet.js';
import { refuse, refuseFeatures, soleAllowance } from './requirements.js';

/** GREEDY of §2: within (2 − 1/m) of the optimum for a move limit, in O(n log n). */
export function solveGreedy(problem: Problem, request: SolveRequest): Solved {
  refuseFeatures('greedy', problem.features);
  const { counts, limit } = soleAllowance('greedy', problem, request);
  if (counts === 'cost') refuse('greedy', 'a budget, only a move limit', 'partition or auto');

  // Step 1: k times, remove the heaviest site of the heaviest server.
  const sites = sitesByServer(problem, problem.load);
  const sitesLeft = sites.map(({ length }) => length);
  const loads = new MaxTree(serverLoads(problem, problem.home));
  const removed: number[] = [];
  while (removed.length < limit && sitesLeft[loads.topIndex] > 0) {
    const server = loads.topIndex;
    const site = sites[server][--sitesLeft[server]];
    removed.push(site);
    loads.set(server, sitesLeft[server] > 0 ? loads.topValue - problem.load[site] : 0);
  }
  // Lemma 1: no other k removals leave a lighter heaviest server.
  const leastLoad = Math.max(loads.topValue, leastConceivableLoad(problem));

  // Step 2: put each removed site on the lightest server.
  const placement = placeOnLightest(problem, problem.home, removed);
  return {
    feasible: true,
    placement: withoutNeedlessMoves(problem, placement),
    lowerBound: leastLoad / problem.capacity[0],
  };
}
