import type { Task } from '../model/task.js';
import type { Best } from './best.js';
import { NOWHERE, type Layout } from './layout.js';

/** With more units than this the search would never finish. */
export const MOST_UNITS_EXHAUSTED = 60;

/** Tries every placement that could beat the best one: depth first, the largest unit first. */
export class ExhaustiveSearch {
  private readonly task: Task;
  private readonly units: Int32Array;
  /** Per server and slot, the load of its own units that have no place yet. */
  private readonly undecided: Float64Array;
  /** At `depth * serverCount + server`: the lowest cost per load among those units. */
  private readonly bestRatio: Float64Array;
  /** Per depth, what the drained units from there on take at least. */
  private readonly forcedCost: Float64Array;
  private readonly forcedMoves: Float64Array;
  private stop = 0;

  constructor(
    private readonly layout: Layout,
    private readonly best: Best,
  ) {
    const { size, cheapest, movable, problem } = (this.task = layout.task);
    const { serverCount, home, draining, siteCount } = problem;
    this.units = movable.item.toSorted((first, second) => size[second] - size[first]);
    const count = this.units.length;
    this.undecided = new Float64Array(layout.loads.length);
    this.bestRatio = new Float64Array((count + 1) * serverCount).fill(Number.MAX_VALUE);
    this.forcedCost = new Float64Array(count + 1);
    this.forcedMoves = new Float64Array(count + 1);
    for (let depth = count - 1; depth >= 0; depth--) {
      const unit = this.units[depth];
      const forced = draining[home[unit]];
      this.forcedCost[depth] = this.forcedCost[depth + 1] + forced * cheapest[unit];
      this.forcedMoves[depth] = this.forcedMoves[depth + 1] + forced * siteCount[unit];
      const row = depth * serverCount;
      this.bestRatio.copyWithin(row, row + serverCount, row + 2 * serverCount);
      const ratio = cheapest[unit] / size[unit];
      if (ratio < this.bestRatio[row + home[unit]]) this.bestRatio[row + home[unit]] = ratio;
    }
  }

  /** Returns whether it finished by `stop`, which proves that nothing beats the best plan. */
  run(stop: number): boolean {
    const { layout, task } = this;
    this.stop = stop;
    layout.reset();
    for (const unit of this.units) layout.move(unit, NOWHERE);
    layout.loads.set(task.fixedLoad);
    this.undecided.set(task.homeLoad.map((load, cell) => load - task.fixedLoad[cell]));
    return this.descend(0);
  }

  private descend(depth: number): boolean {
    const { layout, task, best } = this;
    const { serverCount, slotCount, home } = task.problem;
    task.work.spend(20 + serverCount * (4 + 2 * slotCount));
    if (!task.work.isBefore(this.stop)) return false;
    if (!this.mayBeatBest(depth)) return true;
    if (depth === this.units.length) {
      best.offer(layout);
      return true;
    }

    const unit = this.units[depth];
    this.countUndecided(unit, -1);
    for (let offset = 0; offset < serverCount; offset++) {
      const server = (home[unit] + offset) % serverCount;
      if (!layout.admits(unit, server) || layout.utilisationWith(unit, server) > best.peakBar) {
        continue;
      }
      const { cost, movedLoad } = layout;
      layout.move(unit, server);
      if (!this.descend(depth + 1)) return false;
      layout.move(unit, NOWHERE);
      // Subtracting would leave a residue where amounts differ by many orders of magnitude.
      layout.cost = cost;
      layout.movedLoad = movedLoad;
    }
    this.countUndecided(unit, 1);
    return true;
  }

  private countUndecided(unit: number, sign: number): void {
    const { slotCount, load, home } = this.task.problem;
    for (let slot = 0; slot < slotCount; slot++) {
      this.undecided[home[unit] * slotCount + slot] += sign * load[unit * slotCount + slot];
    }
  }

  /** A server that would be too hot with its undecided units has to pay for evicting some. */
  private mayBeatBest(depth: number): boolean {
    const { layout, best, task } = this;
    const { serverCount, slotCount, capacity, draining } = task.problem;
    let cost = layout.cost + this.forcedCost[depth];
    let moves = layout.moves + this.forcedMoves[depth];
    let { movedLoad } = layout;
    for (let server = 0; server < serverCount; server++) {
      if (draining[server]) continue;
      const ceiling = best.peakBar * capacity[server];
      let excess = 0;
      for (let cell = server * slotCount; cell < (server + 1) * slotCount; cell++) {
        const margin = 1e-9 * (task.homeLoad[cell] + layout.loads[cell]);
        if (layout.loads[cell] - margin > ceiling) return false;
        excess = Math.max(excess, layout.loads[cell] + this.undecided[cell] - margin - ceiling);
      }
      if (excess <= 0) continue;
      cost += excess * this.bestRatio[depth * serverCount + server];
      moves++;
      movedLoad += excess;
    }
    return best.isBeatenBy(cost, moves, movedLoad);
  }
}
