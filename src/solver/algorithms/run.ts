import type { Algorithm } from '../contract/request.js';
import type { Problem } from '../model/problem.js';
import type { Control, Solution, Solver, SolveRequest } from '../model/solution.js';
import { solveGreedy } from './greedy.js';
import { solvePartition } from './partition/solve.js';
import { refuse } from './requirements.js';

const SOLVERS: Record<Algorithm, Solver> = {
  auto: solvePartition,
  greedy: solveGreedy,
  partition: solvePartition,
  ptas: () => refuse('ptas', 'this fleet', 'partition'),
  'lp-rounding': () => refuse('lp-rounding', 'this fleet', 'partition'),
  exact: () => refuse('exact', 'this fleet', 'partition'),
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
