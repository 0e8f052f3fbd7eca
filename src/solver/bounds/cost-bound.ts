import { ceilingOf } from '../model/arithmetic.js';
import { roundUpTo } from '../model/grain.js';
import { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { kindsOfToll } from './choose-relaxation.js';
import { UnitRelaxation } from './unit-relaxation.js';

/** A proven lower bound on the cost of every plan that reaches a target peak. */
export class CostBound {
  value = 0;
  /** Per unit, an estimate of the cost that finding room for it causes. */
  tolls: Float64Array | undefined;
  private readonly peak: number;

  /** @param reached The cost of some such plan. The bound is not sought above it. */
  constructor(
    private readonly task: Task,
    target: number,
    reached: number,
  ) {
    this.peak = ceilingOf(target);
    this.raiseTo(this.relaxationBelow(reached).leastSpend(this.peak));
  }

  /** Raises the bound towards `reached` by charging for room, until the work count is `stop`. */
  tighten(reached: number, stop: number): void {
    const { work } = this.task;
    const kinds = kindsOfToll(this.task);
    kinds.forEach((kind, index) => {
      const relaxation = kind(this.relaxationBelow(reached), this.peak);
      const search = relaxation.newSearch();
      this.raiseTo(search.climb(relaxation, this.peak, work.partWayTo(stop, kinds.length - index)));
      this.tolls = relaxation.tollsPerUnit(search.tolls);
    });
  }

  private relaxationBelow(cost: number): UnitRelaxation {
    const budget = Math.max(0, cost - this.task.costGrain);
    return new UnitRelaxation({ ...this.task, budget }, new Rates(1, 0));
  }

  private raiseTo(cost: number): void {
    this.value = Math.max(this.value, roundUpTo(this.task.costGrain, cost));
  }
}
