import { solveAuto } from '../auto/solve.js';
import type { Algorithm } from '../contract/request.js';
import type { Problem } from '../model/problem.js';
import type { Control, Solution, Solver, SolveRequest } from '../model/solution.js';
import { solveGreedy } from './greedy.js';
import { solveExact } from './highs/exact.js';
import { solveLpRounding } from './highs/lp-rounding.js';
import { solvePartition } from './partition/solve.js';
import { solvePtas } from './ptas/solve.js';

const SOLVERS: Record<Algorithm, Solver> = {
  auto: solveAuto,
  greedy: solveGreedy,
  partition: solvePartition,
  ptas: solvePtas,
  'lp-rounding': solveLpRounding,
  exact: solveExact,
};

export async function runAlgorithm(
  algorithm: Algorithm,
  problem: Problem,
  request: SolveRequest,
  control: Control,
): Promise<Solution> {
  if (problem.unitCount === 0) {
    return { feasible: true, placement: problem.home, lowerBound: 0, costLowerBound: 0 };
  }
  return SOLVERS[algorithm](problem, request, control);
}
