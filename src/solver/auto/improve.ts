import type { Best } from './best.js';
import { ChainSearch } from './chains.js';
import { ExhaustiveSearch, MOST_UNITS_EXHAUSTED } from './exhaustive.js';
import { PairSearch } from './pairs.js';
import type { Pricing } from './pricing.js';
import { RebuildSearch } from './rebuild.js';
import type { Improver, Search } from './search.js';

/** The share of the work that one local search gets at a time. */
const TURN = 0.06;
/** Counted for every turn, so that searches which give up at once still use up the work. */
const TURN_OVERHEAD = 2_000;
const NARROW_GAP = 0.002;
const MOST_SERVERS_FOR_CHAINS = 64;

/** The local searches that suit the fleet, in the order and the proportion of their turns. */
function rotaFor(search: Search, pricing: Pricing, best: Best): Improver[] {
  const { problem, budget, maxMoves, budgetBinds, maxMovesBinds } = search.task;
  const chains = new ChainSearch(search, pricing);
  const rebuild = new RebuildSearch(search, pricing);
  if (problem.slotCount > 1) return [rebuild, chains];
  // A chain draws its servers blindly, which among many of them rarely finds a saving.
  const thrifty =
    problem.serverCount > MOST_SERVERS_FOR_CHAINS ? [rebuild] : [rebuild, rebuild, chains];
  if (best.target !== undefined) return thrifty;
  const pairs = new PairSearch(search);
  const isTight =
    (budgetBinds && best.cost > 0.8 * budget) || (maxMovesBinds && best.moves > 0.8 * maxMoves);
  // Levelling needs spare budget to close a wide gap, but can shave a narrow one without.
  if (isTight && best.peak > best.bound * (1 + NARROW_GAP)) return thrifty;
  if (isTight) return [...thrifty, rebuild, rebuild, pairs];
  return budgetBinds || maxMovesBinds ? [pairs, rebuild, chains] : [pairs, pairs, chains, pairs];
}

/**
 * Lets the local searches take turns until the work count is `stop`. The one that gained most in
 * its last turn goes next, and while none gains they follow the rota.
 */
export function improve(search: Search, pricing: Pricing, best: Best, stop: number): void {
  const { layout, task } = search;
  if (task.movable.item.length === 0 || best.isSettled) return;
  const rota = rotaFor(search, pricing, best);
  const gains = new Map(rota.map((improver) => [improver, Infinity]));
  let last: Improver | undefined;
  for (let idleTurns = 0; task.work.isBefore(stop) && best.value > best.enough;) {
    const [[leader, gain]] = [...gains].sort((first, second) => second[1] - first[1] || 0);
    const improver = gain > 0 ? leader : rota[idleTurns++ % rota.length];
    if (improver !== last) layout.reset(best.placement);
    last = improver;
    const before = best.value;
    improver.improve(best, Math.min(stop, task.work.after(TURN)));
    gains.set(improver, before - best.value);
    task.work.spend(TURN_OVERHEAD);
  }
}

/** On a small fleet, tries every plan. Returns whether that proved that none beats `best`. */
export function exhaust({ layout, task }: Search, best: Best, stop: number): boolean {
  if (task.movable.item.length > MOST_UNITS_EXHAUSTED) return false;
  if (!new ExhaustiveSearch(layout, best).run(stop)) return false;
  best.bound = best.enough = best.value;
  return true;
}
