import { moveCost } from '../model/measure.js';
import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import type { Best } from './best.js';
import type { Layout } from './layout.js';

/** Both cost and moves always count a little, so that each breaks the other's ties. */
const LEAST_SHARE = 1e-3;

/** What the search charges for moves: their spend, and tolls for units that are hard to place. */
export class Pricing {
  tolls: Float64Array | undefined;

  constructor(
    private readonly task: Task,
    readonly rates: Rates,
  ) {
    this.mix(rates.moveShare);
  }

  /** The spend on having `unit` end on `server`. */
  of(unit: number, server: number): number {
    const { problem } = this.task;
    if (server === problem.home[unit]) return 0;
    return this.rates.spend(moveCost(problem, unit, server), problem.siteCount[unit]);
  }

  /** The least spend on moving `unit` anywhere. */
  ofLeaving(unit: number): number {
    return this.rates.spend(this.task.cheapest[unit], this.task.problem.siteCount[unit]);
  }

  ofPlan(layout: Layout): number {
    return this.rates.spend(layout.cost, layout.moves);
  }

  mix(moveShare: number): void {
    this.rates.mix(Math.min(1 - LEAST_SHARE, Math.max(LEAST_SHARE, moveShare)));
  }

  /** If the layout breaks just one of the two limits, makes that one count `factor` times more. */
  lean(layout: Layout, best: Best, factor: number): void {
    const tooDear = layout.cost > best.budgetFor(layout.moves);
    const tooMany = layout.moves > this.task.maxMoves;
    if (tooDear === tooMany) return;
    const { moveShare } = this.rates;
    const weight = tooMany ? moveShare * factor : moveShare / factor;
    this.mix(weight / (weight + 1 - moveShare));
  }
}
