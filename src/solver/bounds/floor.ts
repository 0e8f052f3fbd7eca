import { PreciseSum } from '../model/arithmetic.js';
import { roundUpTo } from '../model/grain.js';
import { mayEndOn } from '../model/measure.js';
import type { Task } from '../model/task.js';
import { largestOf, sumOf } from '../support/sums.js';
import { regionalLevelOf } from './regions.js';

/** With more units per server, crowding says no more than the level does. */
const LARGEST_SHARE = 50;

/** A peak that no plan gets below, whatever it spends on the units that can move. */
export function floorOf(task: Task): number {
  let floor = Math.max(crowdingOf(task), regionalLevelOf(task));
  for (let slot = 0; slot < task.problem.slotCount; slot++) {
    floor = Math.max(floor, levelOf(task, slot), fixedPeakOf(task, slot));
  }
  return nextPossiblePeak(task, raiseByHeavyUnits(task, floor));
}

/** The first peak from `bound` on that a server can have, as its load is a multiple of the grain. */
export function nextPossiblePeak({ problem, loadGrain }: Task, bound: number): number {
  if (loadGrain === 0 || problem.serverCount === 0) return bound;
  return problem.capacity.reduce(
    (least, capacity) => Math.min(least, roundUpTo(loadGrain, bound * capacity) / capacity),
    Infinity,
  );
}

/** The level that the load would find if it were a liquid, which cordoned servers only shed. */
function levelOf({ problem, homeLoad }: Task, slot: number): number {
  const { capacity, active, draining, slotCount } = problem;
  for (let level = 0; ;) {
    const load = new PreciseSum();
    const room = new PreciseSum();
    for (let server = 0; server < problem.serverCount; server++) {
      const own = homeLoad[server * slotCount + slot];
      const staysBelow = !active[server] && !draining[server] && own < level * capacity[server];
      if (staysBelow) continue;
      load.add(own);
      if (!draining[server]) room.add(capacity[server]);
    }
    const next = room.value > 0 ? load.value / room.value : 0;
    if (next <= level) return level;
    level = next;
  }
}

function fixedPeakOf({ problem, fixedLoad }: Task, slot: number): number {
  return problem.capacity.reduce(
    (peak, capacity, server) =>
      Math.max(peak, fixedLoad[server * problem.slotCount + slot] / capacity),
    0,
  );
}

/** Of the heaviest `share` × servers + 1 units, some server holds `share` + 1. */
function crowdingOf({ problem, size }: Task): number {
  const capacities = problem.capacity.filter((_, server) => !problem.draining[server]);
  if (problem.slotCount > 1 || capacities.length === 0) return 0;
  const ascending = size.slice().sort();
  let most = 0;
  for (let share = 1; share <= LARGEST_SHARE && share * capacities.length < size.length; share++) {
    const lightest = size.length - 1 - share * capacities.length;
    const crowd = ascending.subarray(lightest, lightest + share + 1);
    most = Math.max(most, sumOf(crowd));
  }
  return most / largestOf(capacities);
}

/** Each unit ends somewhere, on top of the load that cannot leave that server. */
function raiseByHeavyUnits(task: Task, known: number): number {
  const { problem, fixedLoad, receivers } = task;
  const { slotCount, load, capacity, home } = problem;
  const peakWith = (unit: number, server: number) => {
    if (!mayEndOn(problem, unit, server)) return Infinity;
    let most = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      most = Math.max(most, fixedLoad[server * slotCount + slot] + load[unit * slotCount + slot]);
    }
    return most / capacity[server];
  };

  let floor = known;
  for (const unit of task.movable.item) {
    let least = peakWith(unit, home[unit]);
    for (let index = 0; least > floor && index < receivers.length; index++) {
      least = Math.min(least, peakWith(unit, receivers[index]));
    }
    floor = Math.max(floor, least);
  }
  return floor;
}
