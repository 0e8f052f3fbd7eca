import type { Fleet, Server, Site } from '../../src/solver/contract/fleet.js';
import type { Goal } from '../../src/solver/verify/verify-moves.js';

// The oracle restates the rules from the fleet file, and uses none of the product's code.

export interface Outcome {
  peak: number;
  cost: number;
  moveCount: number;
}

export interface Optimum extends Outcome {
  /** The lowest peak within the budget and the move limit, whatever the target. */
  lowestPeak: number;
}

const within = (amount: number, limit = Infinity) => amount <= limit * (1 + 1e-12);
const differs = (first: number, second: number) => !within(first, second) || !within(second, first);

function loadsBySlot({ sites }: Fleet): number[][] {
  const slots = Math.max(1, ...sites.map(({ load }) => (Array.isArray(load) ? load.length : 1)));
  return Array.from({ length: slots }, (_, slot) => {
    const loads = sites.map(({ load }) => (Array.isArray(load) ? load[slot] : load));
    const known = loads.filter((load) => load !== undefined).sort((a, b) => a - b);
    const middle = (known.length - 1) / 2;
    const median = known.length ? (known[Math.floor(middle)] + known[Math.ceil(middle)]) / 2 : 0;
    return loads.map((load) => load ?? median);
  });
}

/** The rules that concern one site alone. */
function mayEndOn({ servers, sites }: Fleet, site: Site, server: Server): boolean {
  if (server.name === site.server) return server.state !== 'draining';
  const isDrained = servers.some(({ name, state }) => name === site.server && state === 'draining');
  const group = sites.filter(({ together }) => together && together === site.together);
  return (
    (server.state ?? 'active') === 'active' &&
    !site.pinned &&
    (site.load !== undefined || isDrained) &&
    group.every((member) => member.server === site.server) &&
    (site.allowedServers?.includes(server.name) ?? true) &&
    Object.entries(site.requires ?? {}).every(([label, value]) => server.labels?.[label] === value)
  );
}

/** The rules between sites, for the last one of `ends`, which gives the first sites' servers. */
function agreesWithEarlier({ sites }: Fleet, ends: Server[]): boolean {
  const site = sites[ends.length - 1];
  const server = ends[ends.length - 1];
  const isParted = ends.some(
    (end, at) =>
      site.together !== undefined &&
      sites[at].together === site.together &&
      sites[at].server === site.server &&
      end !== server,
  );
  if (isParted) return false;
  if (server.name === site.server || !(site.uses ?? site.apart)) return true;
  // A moved site counts on both of its servers.
  const held = sites.filter((other, at) => other.server === server.name || ends[at] === server);
  const use = (name: string) => held.reduce((sum, { uses }) => sum + (uses?.[name] ?? 0), 0);
  return (
    Object.entries(site.uses ?? {}).every(
      ([name, amount]) => amount === 0 || within(use(name), server.limits?.[name]),
    ) &&
    !held.some((other) => other !== site && other.apart?.some((name) => site.apart?.includes(name)))
  );
}

/** Calls `visit` with every placement within the rules, the budget and the move limit. */
export function forEachPlan(fleet: Fleet, goal: Goal, visit: (outcome: Outcome) => void): void {
  const { servers, sites } = fleet;
  const slots = loadsBySlot(fleet);
  const options = sites.map((site) => servers.filter((server) => mayEndOn(fleet, site, server)));
  const ends: Server[] = [];

  function peak(): number {
    let highest = 0;
    for (const loads of slots) {
      for (const server of servers) {
        let total = 0;
        for (let at = 0; at < ends.length; at++) if (ends[at] === server) total += loads[at];
        if (total / (server.capacity ?? 1) > highest) highest = total / (server.capacity ?? 1);
      }
    }
    return highest;
  }

  const { budget, maxMoves = Infinity } = goal;
  function extend(cost: number, moveCount: number): void {
    if (moveCount > maxMoves || !within(cost, budget)) return;
    if (ends.length === sites.length) return visit({ peak: peak(), cost, moveCount });
    const site = sites[ends.length];
    for (const server of options[ends.length]) {
      ends.push(server);
      if (agreesWithEarlier(fleet, ends)) {
        if (server.name === site.server) extend(cost, moveCount);
        else extend(cost + (site.costTo?.[server.name] ?? site.cost ?? 1), moveCount + 1);
      }
      ends.pop();
    }
  }
  extend(0, 0);
}

/**
 * The best plan by trying all: least peak, then cost, then moves. With `targetPeak`, least cost,
 * then moves, among those that reach it. Undefined if no plan meets the goal.
 */
export function bruteForce(fleet: Fleet, goal: Goal): Optimum | undefined {
  const { targetPeak } = goal;
  let best: Outcome | undefined;
  let lowestPeak = Infinity;
  const isBetter = (next: Outcome, than: Outcome) => {
    if (targetPeak === undefined && differs(next.peak, than.peak)) return next.peak < than.peak;
    return differs(next.cost, than.cost) ? next.cost < than.cost : next.moveCount < than.moveCount;
  };
  forEachPlan(fleet, goal, (outcome) => {
    if (outcome.peak < lowestPeak) lowestPeak = outcome.peak;
    if (within(outcome.peak, targetPeak) && (!best || isBetter(outcome, best))) best = outcome;
  });
  return best && { ...best, lowestPeak };
}
