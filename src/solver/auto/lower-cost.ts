import { CostBound } from '../bounds/cost-bound.js';
import type { Placement } from '../model/problem.js';
import { Rates } from '../model/rates.js';
import { Best } from './best.js';
import { exhaust, improve } from './improve.js';
import { Pricing } from './pricing.js';
import { Refill } from './refill.js';
import type { Search } from './search.js';
import { dropPointlessMoves } from './tidy.js';

/** A share of the work that is left for this stage. */
const TOLL_SHARE = 0.25;
/** Shares of the whole work. */
const QUICK_COST_EXHAUSTION_WORK = 0.02;
const COST_EXHAUSTION_WORK = 0.1;
/** A plan this close to the cost bound is not worth more work. */
const COST_PRECISION = 1e-4;
/** From this share of the move limit on, a move has to count as much as its cost. */
const NEARLY_ALL_MOVES = 0.9;

/** The cheapest plan found within `target`, then the one of fewest moves. `start` is within it. */
export function lowerCost(search: Search, start: Placement, target: number, stop: number): Best {
  const { layout, task } = search;
  const { work } = task;
  const best = new Best(task, target);
  const offerTidied = () => {
    dropPointlessMoves(layout, best.peakBar);
    best.offer(layout);
  };
  layout.reset(start);
  offerTidied();
  if (best.moves === 0 || exhaust(search, best, work.after(QUICK_COST_EXHAUSTION_WORK))) {
    return best;
  }

  const bound = new CostBound(task, target, best.cost);
  const adoptBound = () => {
    best.bound = bound.value;
    best.enough = bound.value * (1 + COST_PRECISION);
  };
  const pricing = new Pricing(task, Rates.balancing(best.cost, best.moves, 0));
  const refill = new Refill(search, pricing);
  const buildAfresh = () => {
    layout.reset();
    const evictions = bound.advice.evictionsAt(best.peakBar);
    if (refill.lowerTo(best.peakBar, { evictions })) offerTidied();
  };

  adoptBound();
  buildAfresh();
  if (!best.isSettled && work.isBefore(stop)) {
    bound.tighten(best.cost, work.partWayTo(stop, TOLL_SHARE));
    adoptBound();
    pricing.tolls = bound.advice.tolls;
    buildAfresh();
  }
  if (task.maxMovesBinds && best.moves > NEARLY_ALL_MOVES * task.maxMoves) pricing.mix(0.5);
  improve(search, pricing, best, stop);
  exhaust(search, best, work.after(COST_EXHAUSTION_WORK));
  return best;
}
