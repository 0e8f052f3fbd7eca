import { PeakBound } from '../bounds/peak-bound.js';
import { ceilingOf } from '../model/arithmetic.js';
import { Rates } from '../model/rates.js';
import type { SolveRequest } from '../model/solution.js';
import type { Best } from './best.js';
import { exhaust, improve } from './improve.js';
import { safeCeilingOf } from './layout.js';
import { Pricing } from './pricing.js';
import { bisectByRefill } from './refill-bisection.js';
import type { Search } from './search.js';

/** Shares of the whole work. */
const QUICK_EXHAUSTION_WORK = 0.02;
const EXHAUSTION_WORK = 0.15;
/** Before the local search and after it. A large fleet's plan comes from its tolls, so they go first. */
const TOLL_WORK = { small: [0.25, 0.1], large: [0.45, 0] };
const MOST_UNITS_OF_SMALL_FLEET = 20_000;

/** A gap that is too small to charge for room over. */
const TOLL_PRECISION = 3e-4;

/** Lowers the peak of `best`, which holds a plan, and raises its bound, until work is at `stop`. */
export function lowerPeak(search: Search, best: Best, request: SolveRequest, stop: number): void {
  const { task } = search;
  const { work } = task;
  if (exhaust(search, best, work.after(QUICK_EXHAUSTION_WORK))) return;

  const isSmall = task.problem.unitCount <= MOST_UNITS_OF_SMALL_FLEET;
  const [firstTollWork, lastTollWork] = isSmall ? TOLL_WORK.small : TOLL_WORK.large;
  const bound = new PeakBound(task, best.peak);
  const pricing = new Pricing(task, Rates.balancing(task.budget, task.maxMoves, bound.moveShare));
  const adoptBound = () => {
    best.bound = Math.max(best.bound, bound.value);
    // The tolerance will give away more than a search for its last tenth could gain.
    const nearEnough = best.bound * (1 + Math.max(1e-9, request.tolerance / 10));
    const { targetPeak } = request;
    if (targetPeak === undefined) best.enough = nearEnough;
    else best.enough = best.bound > ceilingOf(targetPeak) ? Infinity : safeCeilingOf(targetPeak);
  };
  const isWorthTolls = () => !best.isSettled && best.peak > best.bound * (1 + TOLL_PRECISION);
  const tighten = (share: number) => {
    bound.tighten(best.peak, TOLL_PRECISION, work.after(share));
    adoptBound();
    pricing.tolls = bound.advice.tolls;
    pricing.mix(bound.moveShare);
  };

  adoptBound();
  bisectByRefill(search, pricing, bound.advice, best, request.targetPeak ?? best.bound);
  if (isWorthTolls()) {
    tighten(firstTollWork);
    bisectByRefill(search, pricing, bound.advice, best, request.targetPeak ?? best.aim(0.5));
  }
  const isPromising = improve(search, pricing, best, stop - work.upTo(lastTollWork));
  if (!best.isSettled && exhaust(search, best, work.after(EXHAUSTION_WORK))) return;
  if (lastTollWork > 0 && isWorthTolls()) tighten(lastTollWork);
  if (isPromising) improve(search, pricing, best, stop);
}
