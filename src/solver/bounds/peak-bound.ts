import type { Task } from '../model/task.js';
import { Advice } from './advice.js';
import { floorOf, nextPossiblePeak } from './floor.js';
import { Mixes } from './mixes.js';
import type { Relaxation, TollSearch } from './relaxation.js';
import { kindsOfToll } from './toll-kinds.js';
import { UnitRelaxation } from './unit-relaxation.js';

/** Bisection goes to the fine precision while its work lasts, and to the coarse one in any case. */
const FINE_PRECISION = 1e-10;
const COARSE_PRECISION = 1e-4;
const BISECTION_WORK = 0.1;
const TOLLED_BISECTION_WORK = 0.01;
/** Where tolls are sought, as a share of the way from the bound to the lowest peak left standing. */
const PROBE_SHARE = 0.3;
/** A gap that is worth one kind of toll, but no further kind and no second round. */
const NARROW_GAP = 0.002;
/** On a fleet this small, further tolls are quick, and often prove the plan optimal. */
const MOST_UNITS_WORTH_EVERY_TOLL = 500;
/** A spend within this share of the allowance is taken to equal it. */
const TIE_MARGIN = 2e-4;

/** The search for one kind of toll, which its relaxations, one per mix, share. */
interface Ascent {
  readonly mixes: Mixes<Relaxation>;
  readonly search: TollSearch;
}

/** A proven lower bound on the peak of every plan within the request. It only ever rises. */
export class PeakBound {
  value: number;
  /** The mix of cost and moves that binds most. */
  moveShare: number;
  readonly advice = new Advice();

  private ascents: Ascent[] | undefined;

  /** @param reached The peak of some plan. The bound is not sought above it. */
  constructor(
    private readonly task: Task,
    reached: number,
  ) {
    this.value = floorOf(task);
    const mixes = new Mixes(task, (rates) => new UnitRelaxation(task, rates));
    const bisectIn = (relaxation: UnitRelaxation) => {
      const isRefuted = (peak: number) => relaxation.isTooMuch(relaxation.leastSpend(peak));
      this.bisect(isRefuted, reached, task.work.after(BISECTION_WORK / mixes.pure.length));
    };
    mixes.pure.forEach(bisectIn);
    const tightest = mixes.tightest((each) => each.leastSpend(this.value));
    if (!mixes.pure.includes(tightest)) bisectIn(tightest);
    this.moveShare = tightest.rates.moveShare;
  }

  /**
   * Raises the bound towards `reached` by charging for room, until the work count is `stop`.
   * `reached` may not rise from one call to the next.
   */
  tighten(reached: number, precision: number, stop: number): void {
    const { task } = this;
    const isSmall = task.problem.unitCount <= MOST_UNITS_WORTH_EVERY_TOLL;
    const isFirstRound = this.ascents === undefined;
    const ascents = (this.ascents ??= kindsOfToll(task, 'peak').map((kind) => {
      const mixes = new Mixes(task, (rates) => kind(task, rates, reached), this.moveShare);
      return { mixes, search: mixes.current.newSearch() };
    }));
    ascents.forEach((ascent, index) => {
      const isFirstTry = isFirstRound && index === 0;
      if (!isFirstTry && !isSmall && reached <= this.value * (1 + NARROW_GAP)) return;
      this.ascend(
        ascent,
        reached,
        precision,
        task.work.partWayTo(stop, 1 / (ascents.length - index)),
      );
    });
  }

  private ascend(ascent: Ascent, reached: number, precision: number, stop: number) {
    const { work } = this.task;
    const { mixes, search } = ascent;

    let ceiling = reached;
    let hasRisen = false;
    while (work.isBefore(stop) && ceiling > this.value * (1 + precision)) {
      // After a first failure, one probe just above the bound tells whether tolls help at all.
      const isInDoubt = !hasRisen && ceiling < reached;
      const step = isInDoubt ? (precision * this.value) / 2 : PROBE_SHARE * (ceiling - this.value);
      const probe = this.value + step;
      if (this.climbsPast(ascent, probe, stop)) {
        this.refute(probe);
        hasRisen = true;
      } else {
        ceiling = probe;
      }
    }

    const relaxation = mixes.tightest((each) => each.leastSpend(this.value, search.tolls));
    const isRefuted = (peak: number) =>
      relaxation.isTooMuch(relaxation.leastSpend(peak, search.tolls));
    this.bisect(isRefuted, ceiling, work.after(TOLLED_BISECTION_WORK));
    this.moveShare = relaxation.rates.moveShare;
    this.advice.learn(relaxation, search);
  }

  /** Whether tolls can be found that refute `peak`. */
  private climbsPast({ mixes, search }: Ascent, peak: number, stop: number): boolean {
    const relaxation = mixes.tightest((each) => each.leastSpend(peak, search.tolls));
    const spend = search.climb(relaxation, peak, stop);
    if (relaxation.isTooMuch(spend)) return true;
    // A peak that takes exactly one of the limits may still take too much of the other.
    const other = spend >= relaxation.allowance * (1 - TIE_MARGIN) ? mixes.inward : undefined;
    return other !== undefined && other.isTooMuch(other.newSearch().climb(other, peak, stop));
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
