import { fitsWithin, PreciseSum } from '../model/arithmetic.js';
import { mayEndOn, moveCost } from '../model/measure.js';
import type { SolveRequest } from '../model/solution.js';
import type { Task } from '../model/task.js';
import { NOWHERE, type Layout } from './layout.js';
import type { Random } from './random.js';

const MOST_SERVERS_COMPARED = 64;

function drainedUnits({ problem }: Task): number[] {
  const units: number[] = [];
  problem.home.forEach((server, unit) => {
    if (problem.draining[server]) units.push(unit);
  });
  return units;
}

/** Whether counting alone proves that the draining servers cannot be emptied. */
export function cannotDrain(task: Task, request: SolveRequest): boolean {
  const { problem, cheapest } = task;
  const units = drainedUnits(task);
  const cost = new PreciseSum();
  let moves = 0;
  for (const unit of units) {
    if (cheapest[unit] === Infinity) return true;
    cost.add(cheapest[unit]);
    moves += problem.siteCount[unit];
  }
  const { budget = Infinity, maxMoves = Infinity } = request;
  if (!fitsWithin(cost.value, budget) || moves > maxMoves) return true;
  return lacksResource(task) || lacksServersApart(task, units);
}

function lacksResource({ problem }: Task): boolean {
  const { resources, limit, used } = problem.limits;
  return resources.some((_, resource) => {
    let needed = 0;
    let spare = 0;
    for (let server = 0; server < problem.serverCount; server++) {
      const cell = server * resources.length + resource;
      if (problem.draining[server]) needed += used[cell];
      if (problem.active[server]) spare += Math.max(0, limit[cell] * (1 + 1e-9) - used[cell]);
    }
    return needed > spare;
  });
}

function lacksServersApart({ problem, receivers }: Task, units: readonly number[]): boolean {
  const { groupNames, groups, taken } = problem.apart;
  const free = new Int32Array(groupNames.length).fill(receivers.length);
  for (const place of taken) {
    free[Math.floor(place / problem.serverCount)] -= problem.active[place % problem.serverCount];
  }
  for (const unit of units) {
    for (const group of groups.item.subarray(groups.start[unit], groups.start[unit + 1])) {
      free[group]--;
    }
  }
  return free.some((count) => count < 0);
}

/**
 * Empties the draining servers within the rules, as cheaply as it readily can. A unit that no
 * server admits any more pushes earlier arrivals off one. Returns whether every unit found a place.
 */
export function evacuate(layout: Layout, random: Random, stop: number): boolean {
  const { task, problem } = layout;
  layout.reset();
  // Those that save the most at a special price choose first, and then the largest.
  const saving = (unit: number) => Math.max(0, problem.cost[unit] - task.cheapest[unit]);
  const waiting = drainedUnits(task).sort(
    (first, second) => saving(first) - saving(second) || task.size[first] - task.size[second],
  );
  for (let unit = waiting.pop(); unit !== undefined; unit = waiting.pop()) {
    let server = cheapestRefuge(layout, random, unit);
    if (server === NOWHERE) {
      if (!task.work.isBefore(stop)) return false;
      const possible = task.receivers.filter((other) => mayEndOn(problem, unit, other));
      server = possible[random.below(possible.length)];
      const arrivals = layout.residents[server].filter((other) => problem.home[other] !== server);
      task.work.spend(100 + 4 * (task.receivers.length + layout.residents[server].length));
      while (arrivals.length > 0 && !layout.admits(unit, server)) {
        const [pushed] = arrivals.splice(random.below(arrivals.length), 1);
        layout.move(pushed, NOWHERE);
        waiting.push(pushed);
      }
    }
    layout.move(unit, server);
  }
  return true;
}

/** The cheapest server that admits `unit`, and among those the one that stays coolest. */
function cheapestRefuge(layout: Layout, random: Random, unit: number): number {
  const { receivers, problem, work } = layout.task;
  let best = NOWHERE;
  let least = Infinity;
  let lowest = Infinity;
  let compared = 0;
  const consider = (server: number) => {
    work.spend(4 + problem.slotCount);
    if (!layout.admits(unit, server)) return;
    const cost = moveCost(problem, unit, server);
    const utilisation = layout.utilisationWith(unit, server);
    if (cost <= problem.cost[unit]) compared++;
    if (cost > least || (cost === least && utilisation >= lowest)) return;
    [best, least, lowest] = [server, cost, utilisation];
  };
  for (const server of problem.costTo[unit]?.keys() ?? []) consider(server);
  const first = random.below(receivers.length);
  for (let tried = 0; tried < receivers.length && compared < MOST_SERVERS_COMPARED; tried++) {
    consider(receivers[(first + tried) % receivers.length]);
  }
  return best;
}
