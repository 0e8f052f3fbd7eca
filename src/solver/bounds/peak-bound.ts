import { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { floorOf, nextPossiblePeak } from './floor.js';
import { Relaxation } from './relaxation.js';
import { TollSearch } from './tolls.js';

/** Bisection goes to the fine precision while its work lasts, and to the coarse one in any case. */
const FINE_PRECISION = 1e-10;
const COARSE_PRECISION = 1e-4;
const BISECTION_WORK = 0.1;
const TOLLED_BISECTION_WORK = 0.01;
/** Where tolls are sought, as a share of the way from the bound to the lowest peak left standing. */
const PROBE_SHARE = 0.6;

/** The mixes of cost and moves that are worth a look. Each gives a valid bound. */
function moveSharesOf({ budgetBinds, maxMovesBinds }: Task): number[] {
  if (budgetBinds && maxMovesBinds) return [0, 1, 0.25, 0.5, 0.75];
  return [maxMovesBinds ? 1 : 0];
}

/** A proven lower bound on the peak of every plan within the request. It only ever rises. */
export class PeakBound {
  value: number;
  private readonly relaxations: Relaxation[];
  private tightest: Relaxation;
  private search: TollSearch | undefined;

  /** @param reached The peak of some plan. The bound is not sought above it. */
  constructor(
    private readonly task: Task,
    reached: number,
  ) {
    this.value = floorOf(task);
    this.relaxations = moveSharesOf(task).map(
      (share) => new Relaxation(task, Rates.balancing(task.budget, task.maxMoves, share)),
    );
    for (const relaxation of this.relaxations) {
      this.bisect(relaxation, reached, task.work.after(BISECTION_WORK / this.relaxations.length));
    }
    this.tightest = this.tightestAt(this.value);
  }

  /** The mix of cost and moves that binds most. */
  get moveShare(): number {
    return this.tightest.rates.moveShare;
  }

  /** Per unit, an estimate of the spend that finding room for it causes. */
  get tolls(): Float64Array | undefined {
    return this.search?.tolls;
  }

  /** Raises the bound towards `reached` by charging for room, until the work count is `stop`. */
  tighten(reached: number, precision: number, stop: number): void {
    const { work, size } = this.task;
    const search = (this.search ??= new TollSearch(size));
    let ceiling = reached;
    while (work.isBefore(stop) && ceiling > this.value * (1 + precision)) {
      const probe = this.value + PROBE_SHARE * (ceiling - this.value);
      const relaxation = (this.tightest = this.tightestAt(probe));
      if (relaxation.isTooMuch(search.climb(relaxation, probe, stop))) this.refute(probe);
      else ceiling = probe;
    }
    this.tightest = this.tightestAt(this.value);
    this.bisect(this.tightest, ceiling, work.after(TOLLED_BISECTION_WORK));
  }

  private tightestAt(peak: number): Relaxation {
    const { relaxations, tolls } = this;
    if (relaxations.length === 1) return relaxations[0];
    const spends = relaxations.map((relaxation) => relaxation.leastSpend(peak, tolls));
    return relaxations[spends.indexOf(Math.max(...spends))];
  }

  private bisect(relaxation: Relaxation, reached: number, stop: number): void {
    const { work } = this.task;
    let ceiling = reached;
    // The first probe settles the common case that the bound cannot be raised this way at all.
    let probe = this.value;
    while (!work.timeLimitHit) {
      if (relaxation.isTooMuch(relaxation.leastSpend(probe, this.tolls))) this.refute(probe);
      else ceiling = probe;
      const precision = work.isBefore(stop) ? FINE_PRECISION : COARSE_PRECISION;
      if (ceiling - this.value <= precision * ceiling) return;
      probe = (this.value + ceiling) / 2;
    }
  }

  /** Records that no plan has a peak of `peak` or less. */
  private refute(peak: number): void {
    this.value = Math.max(this.value, peak, nextPossiblePeak(this.task, peak));
  }
}
