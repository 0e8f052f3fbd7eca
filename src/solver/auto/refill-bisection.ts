import type { Advice } from '../bounds/advice.js';
import type { Best } from './best.js';
import { safeCeilingOf } from './layout.js';
import type { Pricing } from './pricing.js';
import { Refill } from './refill.js';
import type { Search } from './search.js';

/** The share of the whole work, beyond the fewest refills. */
const REFILL_WORK = 0.05;
const FEWEST_REFILLS = 5;
const MOST_REFILLS = 16;
const REFILL_PRECISION = 1e-6;
/** After a miss the peak rises by this share, times the growth for each try so far. */
const FIRST_REFILL_STEP = 0.005;
const STEP_GROWTH = 3;
/** No step goes further than this share of the way to the best peak. */
const LONGEST_STEP = 0.4;
/** A refill is given up when its spend passes the allowance by this factor. */
const HOPELESS_SPEND = 1.1;

/** Builds plans from scratch for peaks between the bound and the best, starting at `firstPeak`. */
export function bisectByRefill(
  search: Search,
  pricing: Pricing,
  advice: Advice,
  best: Best,
  firstPeak: number,
): void {
  const { layout, task } = search;
  const refill = new Refill(search, pricing);
  const stop = task.work.after(REFILL_WORK);
  let missed = best.bound;
  let peak = safeCeilingOf(firstPeak);
  for (let tries = 0; tries < MOST_REFILLS && !best.isSettled; tries++) {
    if (!task.work.isBefore(tries < FEWEST_REFILLS ? Infinity : stop)) return;
    layout.reset();
    const fall = layout.peak() - peak;
    const allowance = pricing.rates.spend(task.budget, task.maxMoves);
    const evictions = advice.evictionsAt(peak);
    // Units that were evicted on advice often find room at home again, so their spend says little.
    const mostSpend = evictions.length > 0 ? Infinity : HOPELESS_SPEND * allowance;
    const isBuilt = refill.lowerTo(peak, { mostSpend, evictions });
    const costShare = layout.cost / task.budget || 0;
    const overspend = isBuilt ? Math.max(costShare, layout.moves / task.maxMoves) - 1 : 0;
    if (!isBuilt || !best.offer(layout)) pricing.lean(layout, best, 2);
    if (best.peak > peak) missed = peak;
    if (missed >= best.peak * (1 - REFILL_PRECISION)) return;

    // The bound is rarely far off, so a wide range is not halved, but climbed in growing steps.
    // A plan that overspends by a small share only has to give up that share of its fall.
    const hint = overspend > 0 && fall > 0 ? overspend * fall : Infinity;
    const step = Math.min(hint, FIRST_REFILL_STEP * missed) * STEP_GROWTH ** tries;
    peak = missed + Math.min(step, LONGEST_STEP * (best.peak - missed));
  }
}
