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
/** A turn that gains less than this share is idle. */
const LEAST_GAIN = 2e-5;
const LEAST_PATIENCE = 2.5;
const GAP_PER_IDLE_TURN = 0.001;
/** A plan that uses this share of a limit has little of it to spare. */
const TIGHT_SHARE = 0.8;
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
    (budgetBinds && best.cost > TIGHT_SHARE * budget) ||
    (maxMovesBinds && best.moves > TIGHT_SHARE * maxMoves);
  // Levelling needs spare budget to close a wide gap, but can shave a narrow one without.
  if (isTight && best.peak > best.bound * (1 + NARROW_GAP)) return thrifty;
  if (isTight) return [...thrifty, rebuild, rebuild, pairs];
  return budgetBinds || maxMovesBinds ? [pairs, rebuild, chains] : [pairs, pairs, chains, pairs];
}

/** How many turns in a row may gain next to nothing. The wider the gap, the more. */
function patienceFor({ task }: Search, best: Best): number {
  // Closing the last sliver of a gap takes many moves, which only a request without limits invites.
  const isLimited = task.budgetBinds || task.maxMovesBinds;
  if (!isLimited && best.target === undefined) return Infinity;
  return LEAST_PATIENCE + (best.value / best.bound - 1) / GAP_PER_IDLE_TURN;
}

/**
 * Lets the local searches take turns until the work count is `stop`. The one that gained most in
 * its last turn goes next, and while none gains they follow the rota.
 *
 * @returns Whether more turns would be worth their work.
 */
export function improve(search: Search, pricing: Pricing, best: Best, stop: number): boolean {
  const { layout, task } = search;
  if (task.movable.item.length === 0 || best.isSettled) return false;
  const rota = rotaFor(search, pricing, best);
  const gains = new Map(rota.map((improver) => [improver, Infinity]));
  let last: Improver | undefined;
  let rotaTurns = 0;
  let idleTurns = 0;
  while (best.value > best.enough && idleTurns < patienceFor(search, best)) {
    if (!task.work.isBefore(stop)) return true;
    const [leader, gain] = [...gains].reduce((most, next) => (next[1] > most[1] ? next : most));
    const improver = gain > 0 ? leader : rota[rotaTurns++ % rota.length];
    if (improver !== last) layout.reset(best.placement);
    last = improver;
    const before = best.value;
    improver.improve(best, Math.min(stop, task.work.after(TURN)));
    gains.set(improver, before - best.value);
    idleTurns = best.value < before * (1 - LEAST_GAIN) ? 0 : idleTurns + 1;
    task.work.spend(TURN_OVERHEAD);
  }
  return false;
}

/** On a small fleet, tries every plan. Returns whether that proved that none beats `best`. */
export function exhaust({ layout, task }: Search, best: Best, stop: number): boolean {
  if (task.movable.item.length > MOST_UNITS_EXHAUSTED) return false;
  if (!new ExhaustiveSearch(layout, best).run(stop)) return false;
  best.bound = best.enough = best.value;
  return true;
}
