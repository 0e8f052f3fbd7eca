import { moveCost } from '../model/measure.js';
import type { Layout } from './layout.js';
import type { Random } from './random.js';

const MOST_SERVERS_COMPARED = 32;
/** A unit is idle on a server if it takes less than this share of what the peak allows there. */
const IDLE_SHARE = 1e-3;

/** Sends home every unit that fits there within `peak`, the dearest move first. */
export function dropPointlessMoves(layout: Layout, peak: number): void {
  const { problem, placement, moved } = layout;
  const costOfMove = (unit: number) => moveCost(problem, unit, placement[unit]);
  for (let before = Infinity; moved.size < before;) {
    before = moved.size;
    const fitsAtHome = (unit: number) =>
      layout.admits(unit, problem.home[unit]) &&
      layout.utilisationWith(unit, problem.home[unit]) <= peak;
    const units = moved.members.slice(0, moved.size).filter(fitsAtHome);
    for (const unit of units.sort((first, second) => costOfMove(second) - costOfMove(first))) {
      if (fitsAtHome(unit)) layout.move(unit, problem.home[unit]);
    }
  }
}

/**
 * Tight fits serve the search, not the operator. At no extra cost and within `peak`, this redirects
 * each move to a cooler server, and an idle unit to one that receives fewer.
 */
export function spreadArrivals(layout: Layout, peak: number, random: Random): void {
  const { problem, placement, moved } = layout;
  const { receivers, size } = layout.task;
  const units = moved.members.slice(0, moved.size).sort((a, b) => size[b] - size[a] || a - b);
  const arrivals = new Int32Array(problem.serverCount);
  for (const unit of units) {
    const from = placement[unit];
    const idle = size[unit] <= IDLE_SHARE * peak * problem.capacity[from];
    let best = from;
    let least = moveCost(problem, unit, from);
    let lowest = idle ? arrivals[from] : layout.utilisation(from);
    const first = random.below(receivers.length);
    for (let tried = 0; tried < Math.min(receivers.length, MOST_SERVERS_COMPARED); tried++) {
      const server = receivers[(first + tried) % receivers.length];
      const utilisation = layout.utilisationWith(unit, server);
      if (server === from || utilisation > peak || !layout.admits(unit, server)) continue;
      const cost = moveCost(problem, unit, server);
      const crowding = idle ? arrivals[server] : utilisation;
      if (cost > least || (cost === least && crowding >= lowest)) continue;
      [best, least, lowest] = [server, cost, crowding];
    }
    if (best !== from) layout.move(unit, best);
    arrivals[best]++;
  }
}
