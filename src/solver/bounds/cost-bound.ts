import { ceilingOf } from '../model/arithmetic.js';
import { roundUpTo } from '../model/grain.js';
import { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { Advice } from './advice.js';
import { kindsOfToll } from './toll-kinds.js';
import { UnitRelaxation } from './unit-relaxation.js';

const BY_COST = new Rates(1, 0);

/** A proven lower bound on the cost of every plan that reaches a target peak. */
export class CostBound {
  value = 0;
  readonly advice = new Advice();
  private readonly peak: number;

  /** @param reached The cost of some such plan. The bound is not sought above it. */
  constructor(
    private readonly task: Task,
    target: number,
    reached: number,
  ) {
    this.peak = ceilingOf(target);
    this.raiseTo(new UnitRelaxation(this.taskBelow(reached), BY_COST).leastSpend(this.peak));
  }

  /** Raises the bound towards `reached` by charging for room, until the work count is `stop`. */
  tighten(reached: number, stop: number): void {
    const { work } = this.task;
    const kinds = kindsOfToll(this.task, 'cost');
    kinds.forEach((kind, index) => {
      const relaxation = kind(this.taskBelow(reached), BY_COST, this.peak);
      const search = relaxation.newSearch();
      this.raiseTo(
        search.climb(relaxation, this.peak, work.partWayTo(stop, 1 / (kinds.length - index))),
      );
      this.advice.learn(relaxation, search);
    });
  }

  private taskBelow(cost: number): Task {
    return { ...this.task, budget: Math.max(0, cost - this.task.costGrain) };
  }

  private raiseTo(cost: number): void {
    this.value = Math.max(this.value, roundUpTo(this.task.costGrain, cost));
  }
}
