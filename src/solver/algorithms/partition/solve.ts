import type { Problem } from '../../model/problem.js';
import type { Control, Solved, SolveRequest } from '../../model/solution.js';
import { refuseFeatures, soleAllowance } from '../requirements.js';
import { partitionWithinBudget } from './budget.js';
import { partitionWithinMoves } from './move-limit.js';

const DEFAULT_EPSILON = 0.05;

/** PARTITION of §3, in the form that the request calls for. */
export function solvePartition(problem: Problem, request: SolveRequest, control: Control): Solved {
  refuseFeatures('partition', problem.features);
  const { counts, limit } = soleAllowance('partition', problem, request);
  return counts === 'moves'
    ? partitionWithinMoves(problem, limit)
    : partitionWithinBudget(problem, limit, request.epsilon ?? DEFAULT_EPSILON, control);
}
