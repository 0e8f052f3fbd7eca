import { moveCost } from '../model/measure.js';
import type { Best } from './best.js';
import { Overload } from './overload.js';
import { recountLayout } from './recount.js';
import type { Improver, Search } from './search.js';

/** How far below the best peak to aim, as a share of the gap. */
const PAIR_AIM = 0.001;
const MOST_UNITS_DEALT = 12;
const FEWEST_UNITS_DEALT = 8;
const HOT_PAIR_CHANCE = 0.5;

/**
 * Fine levelling, for fleets with one slot and budget to spare. It takes a hand of units from two
 * servers, tries every way to deal them out again, and draws one of those with the least overload.
 * Most deals change no overload, and just move the free room to where a later deal can use it.
 */
export class PairSearch implements Improver {
  private readonly overload: Overload;
  /** The units that the hand is drawn from. */
  private readonly pool: Int32Array;
  private readonly hand = new Int32Array(MOST_UNITS_DEALT);
  private handSize = 0;
  /** Per subset of the hand, what the first server gains if those units change sides. */
  private readonly gains = new Float64Array(2 ** MOST_UNITS_DEALT);

  constructor(private readonly search: Search) {
    this.overload = new Overload(search.layout);
    this.pool = new Int32Array(search.task.movable.item.length);
  }

  improve(best: Best, stop: number): void {
    const { overload } = this;
    const { layout, random, task } = this.search;
    const anyServer = () => task.receivers[random.below(task.receivers.length)];
    overload.aimAt(best.aim(PAIR_AIM));
    while (task.work.isBefore(stop) && !best.isSettled && overload.hot.size > 0) {
      const first = random.fraction() < HOT_PAIR_CHANCE ? overload.hot.draw(random) : anyServer();
      const second = anyServer();
      task.work.spend(10);
      if (first === second) continue;
      this.drawHand(first, second, best);
      this.deal(this.bestSubset(first, second), first, second);
      overload.rescore(first);
      overload.rescore(second);
      if (overload.isWithin(best.peakBar) && best.offer(layout)) overload.aimAt(best.aim(PAIR_AIM));
      if (!this.search.recount) continue;
      recountLayout(layout);
      overload.recount();
    }
  }

  /** Draws units that the other server admits, and that the request affords to move all at once. */
  private drawHand(first: number, second: number, best: Best): void {
    const { layout, random, task } = this.search;
    const { problem } = task;
    const { pool } = this;
    let left = this.addToPool(second, best, this.addToPool(first, best, 0));
    const wanted = FEWEST_UNITS_DEALT + random.below(MOST_UNITS_DEALT - FEWEST_UNITS_DEALT + 1);
    let { cost, moves } = layout;
    this.handSize = 0;
    while (left > 0 && this.handSize < wanted) {
      const drawn = random.below(left);
      const unit = pool[drawn];
      pool[drawn] = pool[--left];
      task.work.spend(3);
      const from = layout.placement[unit];
      const to = first + second - from;
      const extraCost = Math.max(0, moveCost(problem, unit, to) - moveCost(problem, unit, from));
      const extraMoves = from === problem.home[unit] ? problem.siteCount[unit] : 0;
      if (!best.affords(cost + extraCost, moves + extraMoves) || !layout.admits(unit, to)) continue;
      cost += extraCost;
      moves += extraMoves;
      this.hand[this.handSize++] = unit;
    }
  }

  /** Adds the units on `server` that the request could afford to move. Returns the new count. */
  private addToPool(server: number, best: Best, count: number): number {
    const { layout, task } = this.search;
    const { home } = task.problem;
    const residents = layout.residents[server];
    const spare = layout.moves < task.maxMoves ? best.budgetFor(layout.moves) - layout.cost : -1;
    for (let index = 0; index < residents.length; index++) {
      const unit = residents[index];
      if (home[unit] !== server || task.cheapest[unit] <= spare) this.pool[count++] = unit;
    }
    task.work.spend(residents.length / 2);
    return count;
  }

  /** The units that change sides, as one bit each. */
  private bestSubset(first: number, second: number): number {
    const { gains, overload } = this;
    const { layout, random, task } = this.search;
    const firstExcess = layout.loads[first] - overload.ceiling[first];
    const secondExcess = layout.loads[second] - overload.ceiling[second];
    // The pair's overload is least from `low` to `high`, and grows with the distance from there.
    const low = Math.min(-firstExcess, secondExcess);
    const high = Math.max(-firstExcess, secondExcess);
    const rounding = 1e-13 * layout.loads[first];
    let least = Math.max(0, low, -high);
    let chosen = 0;
    let ties = 0;
    for (let bit = 0; bit < this.handSize; bit++) {
      const unit = this.hand[bit];
      const shift = layout.placement[unit] === first ? -task.size[unit] : task.size[unit];
      for (let others = 0, subset = 1 << bit; others < 1 << bit; others++, subset++) {
        const gain = (gains[subset] = gains[others] + shift);
        if (Math.abs(2 * gain - low - high) > high - low + 2 * (least + rounding)) continue;
        const distance = Math.max(0, low - gain, gain - high);
        if (distance < least - rounding) {
          least = distance;
          ties = 0;
        }
        if (random.below(++ties) === 0) chosen = subset;
      }
    }
    task.work.spend(2 ** this.handSize / 3 + 2 * ties);
    return chosen;
  }

  /** Takes the deal back if units that each fit alone break a rule together. */
  private deal(subset: number, first: number, second: number): void {
    const { layout, task } = this.search;
    const otherSide = (unit: number) => first + second - layout.placement[unit];
    for (let bit = 0; bit < this.handSize; bit++) {
      if (!(subset & (1 << bit))) continue;
      const unit = this.hand[bit];
      task.work.spend(6);
      if (layout.admits(unit, otherSide(unit))) {
        layout.move(unit, otherSide(unit));
        continue;
      }
      while (bit-- > 0) {
        if (subset & (1 << bit)) layout.move(this.hand[bit], otherSide(this.hand[bit]));
      }
      return;
    }
  }
}
