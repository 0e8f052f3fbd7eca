import type { Placement } from '../model/problem.js';
import type { Task } from '../model/task.js';
import { safeCeilingOf, type Layout } from './layout.js';

/** Differences below this share are rounding, not gains. */
const NOISE = 1e-11;

/**
 * The best plan so far, and the bar that the next one has to clear. Without a `target`, better
 * means a lower peak. With one, it means a peak within the target and a lower cost, then fewer
 * moves, then less load moved, so that a heavy site stays when a light one can go as cheaply.
 */
export class Best {
  placement: Placement | undefined;
  peak = Infinity;
  cost = Infinity;
  moves = Infinity;
  private movedLoad = Infinity;

  /** A proven bound on what is being lowered: the peak, or with a target the cost. */
  bound = 0;
  /** The value at which lowering it further is not worth the work. */
  enough = 0;

  /** The highest peak of a better plan. */
  peakBar: number;
  /** The highest cost of a better plan that has no fewer moves. */
  private costBar: number;
  /** The highest cost of a better plan that has fewer moves. */
  private tieBar: number;

  constructor(
    private readonly task: Task,
    readonly target?: number,
  ) {
    this.peakBar = target === undefined ? Number.MAX_VALUE : safeCeilingOf(target);
    this.costBar = this.tieBar = safeCeilingOf(task.budget);
  }

  /** What is being lowered. */
  get value(): number {
    return this.target === undefined ? this.peak : this.cost;
  }

  get isSettled(): boolean {
    return this.value <= this.enough;
  }

  /** The peak to try for: the target, or else `share` of the way down to the bound. */
  aim(share: number): number {
    if (this.target !== undefined) return this.peakBar;
    return Math.min(this.peakBar, this.peak - share * (this.peak - this.bound));
  }

  /** The most that a better plan may cost, if it has this many moves. */
  budgetFor(moves: number): number {
    return moves < this.moves ? this.tieBar : this.costBar;
  }

  affords(cost: number, moves: number): boolean {
    return moves <= this.task.maxMoves && cost <= this.budgetFor(moves);
  }

  /** Whether a plan with these figures is better, if its peak is within the bar. */
  isBeatenBy(cost: number, moves: number, movedLoad: number): boolean {
    const isLighter = moves === this.moves && movedLoad < this.movedLoad * (1 - NOISE);
    return isLighter ? cost <= this.tieBar : this.affords(cost, moves);
  }

  /** Keeps the layout's placement if it is better. Every unit must be on a server it may end on. */
  offer(layout: Layout): boolean {
    if (!this.isBeatenBy(layout.cost, layout.moves, layout.movedLoad)) return false;
    if (layout.peak() > this.peakBar) return false;
    // Sums that were kept up move by move have drifted, so only a recount is believed.
    layout.reset(layout.placement);
    const { cost, moves, movedLoad } = layout;
    const peak = layout.peak();
    if (!this.isBeatenBy(cost, moves, movedLoad) || peak > this.peakBar) return false;

    this.placement = layout.placement.slice();
    [this.peak, this.cost, this.moves, this.movedLoad] = [peak, cost, moves, movedLoad];
    if (this.target === undefined) {
      this.peakBar = peak * (1 - NOISE) - Number.MIN_VALUE;
    } else {
      this.costBar = cost * (1 - NOISE) - Number.MIN_VALUE;
      this.tieBar = Math.min(this.tieBar, safeCeilingOf(cost));
    }
    return true;
  }
}
