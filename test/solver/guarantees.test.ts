import {
  type Fleet,
  type Goal,
  InfeasibleError,
  plan,
  type PlanRequestInput,
} from '../../src/solver/index.js';
import { bruteForce } from '../support/brute-force.js';
import { forAll, smallCases } from '../support/small-fleets.js';

const ROUNDING = 1 + 1e-12;

/** Holds a plan against brute force: the budget, the ratio and the bound. */
async function expectWithin(ratio: number, fleet: Fleet, goal: Goal, choice: PlanRequestInput) {
  const optimum = bruteForce(fleet, goal);
  const planning = plan(fleet, { ...goal, ...choice });
  if (!optimum) return expect(planning).rejects.toThrow(InfeasibleError);
  const { cost, moves, peakAfter, lowerBound } = await planning;
  expect(cost).toBeLessThanOrEqual((goal.budget ?? Infinity) * ROUNDING);
  expect(moves.length).toBeLessThanOrEqual(goal.maxMoves ?? Infinity);
  expect(lowerBound).toBeLessThanOrEqual(optimum.peak * ROUNDING);
  expect(peakAfter * ROUNDING).toBeGreaterThanOrEqual(optimum.peak);
  // Each algorithm proves its ratio against its own bound, and so against the optimum too.
  expect(peakAfter).toBeLessThanOrEqual(ratio * lowerBound * ROUNDING ** 2);
}

describe('against brute force', () => {
  test('greedy is within 2 − 1/m', () =>
    forAll(smallCases({}, [['maxMoves']]), 1_000, ({ fleet, goal }) =>
      expectWithin(2 - 1 / fleet.servers.length, fleet, goal, { algorithm: 'greedy' }),
    ));

  test('partition with a move limit is within 1.5', () =>
    forAll(smallCases({}, [['maxMoves']]), 1_000, ({ fleet, goal }) =>
      expectWithin(1.5, fleet, goal, { algorithm: 'partition' }),
    ));

  test('partition with a budget is within 1.5 + α where its knapsacks are exact', () =>
    forAll(smallCases({}, [['budget']]), 1_000, ({ fleet, goal }) =>
      expectWithin(1.5 + 1e-7, fleet, goal, { algorithm: 'partition' }),
    ));
});
