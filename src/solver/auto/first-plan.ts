import type { Placement } from '../model/problem.js';
import { ANY_PEAK } from '../model/solution.js';
import type { Best } from './best.js';
import { evacuate } from './evacuate.js';
import { exhaust } from './improve.js';
import { lowerCost } from './lower-cost.js';
import type { Search } from './search.js';

/** The share of the whole work that each attempt may take. */
const ATTEMPT_WORK = 0.3;

/**
 * Gives `best` some plan within the request, which takes a search only when servers are draining.
 * If it is left without one, returns whether that is because none exists.
 */
export function findFirstPlan(search: Search, best: Best, start?: Placement): boolean {
  const { layout, random, task } = search;
  const offer = (placement?: Placement) => {
    layout.reset(placement);
    best.offer(layout);
  };

  const isDrained = evacuate(layout, random, task.work.after(ATTEMPT_WORK));
  const drained = layout.placement.slice();
  if (isDrained) best.offer(layout);
  if (start) offer(start);
  if (best.peak < Infinity) return false;
  if (exhaust(search, best, task.work.after(ATTEMPT_WORK))) return true;
  if (best.placement || !isDrained) return false;

  // The cheap destinations filled up, and other units should have had them.
  const unlimited = { ...search, task: { ...task, budget: Number.MAX_VALUE / 4 } };
  offer(lowerCost(unlimited, drained, ANY_PEAK, task.work.after(ATTEMPT_WORK)).placement);
  return false;
}
