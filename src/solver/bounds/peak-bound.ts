import { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { kindsOfToll } from './choose-relaxation.js';
import { floorOf, nextPossiblePeak } from './floor.js';
import type { Relaxation, TollSearch } from './relaxation.js';
import { UnitRelaxation } from './unit-relaxation.js';

/** Bisection goes to the fine precision while its work lasts, and to the coarse one in any case. */
const FINE_PRECISION = 1e-10;
const COARSE_PRECISION = 1e-4;
const BISECTION_WORK = 0.1;
const TOLLED_BISECTION_WORK = 0.01;
/** Where tolls are sought, as a share of the way from the bound to the lowest peak left standing. */
const PROBE_SHARE = 0.3;

/** The mixes of cost and moves that are worth a look. Each gives a valid bound. */
function moveSharesOf({ budgetBinds, maxMovesBinds }: Task): number[] {
  if (budgetBinds && maxMovesBinds) return [0, 1, 0.25, 0.5, 0.75];
  return [maxMovesBinds ? 1 : 0];
}

/** The search for one kind of toll, which its relaxations, one per mix, share. */
interface Ascent {
  readonly relaxations: Relaxation[];
  readonly search: TollSearch;
}

function tightest<Kind extends Relaxation>(relaxations: Kind[], spendIn: (each: Kind) => number) {
  if (relaxations.length === 1) return relaxations[0];
  const spends = relaxations.map(spendIn);
  return relaxations[spends.indexOf(Math.max(...spends))];
}

/** A proven lower bound on the peak of every plan within the request. It only ever rises. */
export class PeakBound {
  value: number;
  /** The mix of cost and moves that binds most. */
  moveShare: number;
  /** Per unit, an estimate of the spend that finding room for it causes. */
  tolls: Float64Array | undefined;

  /** One relaxation per mix. */
  private readonly untolled: UnitRelaxation[];
  private ascents: Ascent[] | undefined;

  /** @param reached The peak of some plan. The bound is not sought above it. */
  constructor(
    private readonly task: Task,
    reached: number,
  ) {
    this.value = floorOf(task);
    this.untolled = moveSharesOf(task).map(
      (share) => new UnitRelaxation(task, Rates.balancing(task.budget, task.maxMoves, share)),
    );
    for (const relaxation of this.untolled) {
      const stop = task.work.after(BISECTION_WORK / this.untolled.length);
      this.bisect((peak) => relaxation.isTooMuch(relaxation.leastSpend(peak)), reached, stop);
    }
    this.moveShare = tightest(this.untolled, (each) => each.leastSpend(this.value)).rates.moveShare;
  }

  /**
   * Raises the bound towards `reached` by charging for room, until the work count is `stop`.
   * `reached` may not rise from one call to the next.
   */
  tighten(reached: number, precision: number, stop: number): void {
    const { work } = this.task;
    const ascents = (this.ascents ??= kindsOfToll(this.task).map((kind) => {
      const relaxations = this.untolled.map((base) => kind(base, reached));
      return { relaxations, search: relaxations[0].newSearch() };
    }));
    ascents.forEach((ascent, index) => {
      this.ascend(ascent, reached, precision, work.partWayTo(stop, ascents.length - index));
    });
  }

  private ascend(
    { relaxations, search }: Ascent,
    reached: number,
    precision: number,
    stop: number,
  ) {
    const { work } = this.task;
    const tightestAt = (peak: number) =>
      tightest(relaxations, (each) => each.leastSpend(peak, search.tolls));

    let ceiling = reached;
    let hasRisen = false;
    while (work.isBefore(stop) && ceiling > this.value * (1 + precision)) {
      // After a first failure, one probe just above the bound tells whether tolls help at all.
      const isInDoubt = !hasRisen && ceiling < reached;
      const step = isInDoubt ? (precision * this.value) / 2 : PROBE_SHARE * (ceiling - this.value);
      const probe = this.value + step;
      const relaxation = tightestAt(probe);
      if (relaxation.isTooMuch(search.climb(relaxation, probe, stop))) {
        this.refute(probe);
        hasRisen = true;
      } else {
        ceiling = probe;
      }
    }

    const relaxation = tightestAt(this.value);
    const isRefuted = (peak: number) =>
      relaxation.isTooMuch(relaxation.leastSpend(peak, search.tolls));
    this.bisect(isRefuted, ceiling, work.after(TOLLED_BISECTION_WORK));
    this.moveShare = relaxation.rates.moveShare;
    this.tolls = relaxation.tollsPerUnit(search.tolls) ?? this.tolls;
  }

  private bisect(isRefuted: (peak: number) => boolean, reached: number, stop: number): void {
    const { work } = this.task;
    let ceiling = reached;
    // The first probe settles the common case that the bound cannot be raised this way at all.
    let probe = this.value;
    while (!work.timeLimitHit) {
      if (isRefuted(probe)) this.refute(probe);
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
