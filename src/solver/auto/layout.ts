import { ceilingOf, PreciseSum } from '../model/arithmetic.js';
import { moveCost, serverLoads } from '../model/measure.js';
import type { Placement, Problem } from '../model/problem.js';
import type { Task } from '../model/task.js';
import { IndexSet } from './index-set.js';

/** The place of a unit that has been lifted off its server and not yet put down. */
export const NOWHERE = -1;

/** Takes only half of the slack that `fitsWithin` allows, and leaves the rest to rounding drift. */
export function safeCeilingOf(limit: number): number {
  return (limit + ceilingOf(limit)) / 2;
}

/** A placement that is being changed, with its loads, cost and rules kept up move by move. */
export class Layout {
  readonly problem: Problem;
  readonly placement: Placement;
  /** At `server * slotCount + slot`. */
  readonly loads: Float64Array;
  /** Per server, the units on it that can move, in no order. */
  readonly residents: number[][];
  /** The units that are on another server than their own. */
  readonly moved: IndexSet;
  /** Per server and resource, what further arrivals may use. */
  readonly spare: Float64Array;
  cost = 0;
  moves = 0;
  /** The summed size of the units that move without having to. */
  movedLoad = 0;

  /** Per `apart` group and server, the members that have arrived. */
  readonly arrivals = new Map<number, number>();
  private readonly position: Int32Array;
  /** 1 for a unit that some active server may refuse. */
  private readonly choosy: Uint8Array;

  constructor(readonly task: Task) {
    const { problem, movable } = task;
    const { allowed, limits, apart } = problem;
    this.problem = problem;
    this.placement = problem.home.slice();
    this.loads = new Float64Array(task.homeLoad.length);
    this.spare = new Float64Array(limits.limit.length);
    this.moved = new IndexSet(problem.unitCount);
    this.position = new Int32Array(problem.unitCount);
    this.residents = Array.from(problem.capacity, () => []);
    for (const unit of movable.item) {
      this.position[unit] = this.residents[problem.home[unit]].push(unit) - 1;
    }
    this.choosy = new Uint8Array(problem.unitCount).map((_, unit) =>
      Number(
        allowed[unit] !== undefined ||
          limits.uses.start[unit] < limits.uses.start[unit + 1] ||
          apart.groups.start[unit] < apart.groups.start[unit + 1],
      ),
    );
    this.reset();
  }

  /** Whether the rules let `unit`, which can move and is not on `server`, go there now. */
  admits(unit: number, server: number): boolean {
    const { problem } = this;
    if (server === problem.home[unit]) return !problem.draining[server];
    if (!problem.active[server]) return false;
    if (!this.choosy[unit]) return true;

    const { uses, resources } = problem.limits;
    for (let entry = uses.start[unit]; entry < uses.start[unit + 1]; entry++) {
      if (uses.amount[entry] > this.spare[server * resources.length + uses.item[entry]]) {
        return false;
      }
    }
    const { groups, taken } = problem.apart;
    for (let entry = groups.start[unit]; entry < groups.start[unit + 1]; entry++) {
      const place = groups.item[entry] * problem.serverCount + server;
      if (taken.has(place) || this.arrivals.get(place)) return false;
    }
    return problem.allowed[unit]?.has(server) ?? true;
  }

  move(unit: number, to: number): void {
    const from = this.placement[unit];
    if (from !== NOWHERE) {
      const residents = this.residents[from];
      const last = residents[residents.length - 1];
      residents[this.position[unit]] = last;
      this.position[last] = this.position[unit];
      residents.pop();
      this.count(unit, from, -1);
    }
    if (to !== NOWHERE) {
      this.position[unit] = this.residents[to].push(unit) - 1;
      this.count(unit, to, 1);
    }
    this.placement[unit] = to;
    this.moved.toggle(unit, to !== NOWHERE && to !== this.problem.home[unit]);
  }

  /** Takes on `placement`, by default the fleet's own, with sums that are free of drift. */
  reset(placement: Placement = this.problem.home): void {
    const { problem, task } = this;
    for (let unit = 0; unit < placement.length; unit++) {
      if (this.placement[unit] !== placement[unit]) this.move(unit, placement[unit]);
    }
    const { limit, used } = problem.limits;
    for (let cell = 0; cell < limit.length; cell++) {
      this.spare[cell] = safeCeilingOf(limit[cell]) - used[cell];
    }
    this.arrivals.clear();
    this.moves = this.movedLoad = 0;
    const cost = new PreciseSum();
    for (const unit of this.moved.members.subarray(0, this.moved.size)) {
      this.countArrival(unit, placement[unit], 1);
      cost.add(moveCost(problem, unit, placement[unit]));
    }
    this.cost = cost.value;
    this.loads.set(serverLoads(problem, placement));
    task.work.spend((placement.length * (1 + problem.slotCount)) / 2 + 8 * this.moved.size);
  }

  /** The utilisation of `server` in its busiest slot. */
  utilisation(server: number): number {
    return this.loads[this.busiestCell(server)] / this.problem.capacity[server];
  }

  /** What the utilisation of `server` would be with `unit` added. */
  utilisationWith(unit: number, server: number): number {
    const { slotCount, load, capacity } = this.problem;
    let most = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      const sum = this.loads[server * slotCount + slot] + load[unit * slotCount + slot];
      if (sum > most) most = sum;
    }
    return most / capacity[server];
  }

  busiestCell(server: number): number {
    const first = server * this.problem.slotCount;
    let busiest = first;
    for (let cell = first + 1; cell < first + this.problem.slotCount; cell++) {
      if (this.loads[cell] > this.loads[busiest]) busiest = cell;
    }
    return busiest;
  }

  peak(): number {
    let peak = 0;
    for (let server = 0; server < this.problem.serverCount; server++) {
      peak = Math.max(peak, this.utilisation(server));
    }
    return peak;
  }

  /** Adds `unit` to the sums of `server`, or with a `sign` of -1 takes it out of them. */
  private count(unit: number, server: number, sign: number): void {
    const { problem } = this;
    const { slotCount, load } = problem;
    for (let slot = 0; slot < slotCount; slot++) {
      this.loads[server * slotCount + slot] += sign * load[unit * slotCount + slot];
    }
    if (server !== problem.home[unit]) this.countArrival(unit, server, sign);
  }

  /** The same for the sums that only count a unit away from home. */
  private countArrival(unit: number, server: number, sign: number): void {
    const { problem } = this;
    this.cost += sign * moveCost(problem, unit, server);
    this.moves += sign * problem.siteCount[unit];
    if (!problem.draining[problem.home[unit]]) this.movedLoad += sign * this.task.size[unit];
    if (!this.choosy[unit]) return;

    const { uses, resources } = problem.limits;
    for (let entry = uses.start[unit]; entry < uses.start[unit + 1]; entry++) {
      this.spare[server * resources.length + uses.item[entry]] -= sign * uses.amount[entry];
    }
    const { groups } = problem.apart;
    for (let entry = groups.start[unit]; entry < groups.start[unit + 1]; entry++) {
      const place = groups.item[entry] * problem.serverCount + server;
      this.arrivals.set(place, (this.arrivals.get(place) ?? 0) + sign);
    }
  }
}
