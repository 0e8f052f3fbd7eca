import { roundUpTo } from '../model/grain.js';
import { mayEndOn, moveCost } from '../model/measure.js';
import type { Task } from '../model/task.js';
import { Knapsack } from './knapsack.js';
import { SUM_ERROR, type Relaxation } from './relaxation.js';
import type { SlotBlend } from './slot-blend.js';

/** The share of the allowance that all knapsacks together may leave unproven. */
const UNPROVEN_SHARE = 2e-4;

/**
 * What one server evicts and takes in if it minds only its own bill. It starts with every unit on
 * offer taken in, so that declining one is just another eviction, and one knapsack decides both.
 */
export class ServerChoice {
  private readonly task: Task;
  private readonly knapsack: Knapsack;
  private tolls: Float64Array | undefined;
  private tolled: number[] = [];
  /** The tolled units that the last server could take in. */
  private readonly offered: Int32Array;
  private offeredCount = 0;
  private readonly isDeclined: Uint8Array;
  private readonly excess: Float64Array;

  constructor(
    private readonly relaxation: Relaxation,
    private readonly blend: SlotBlend,
  ) {
    const { work, problem } = (this.task = relaxation.task);
    this.knapsack = new Knapsack(work);
    this.offered = new Int32Array(problem.unitCount);
    this.isDeclined = new Uint8Array(problem.unitCount);
    this.excess = new Float64Array(problem.slotCount);
  }

  charge(tolls: Float64Array | undefined): void {
    this.tolls = tolls;
    this.tolled = [];
    for (let unit = 0; tolls && unit < tolls.length; unit++) {
      if (tolls[unit] > 0) this.tolled.push(unit);
    }
  }

  evictionPrice(unit: number): number {
    return this.relaxation.spendOnLeaving(unit) + (this.tolls ? this.tolls[unit] : 0);
  }

  /** Chooses for `server`, in the blend that is selected. Returns a lower bound on its bill. */
  make(server: number, peak: number): number {
    const { knapsack, tolls, tolled, blend, task, relaxation } = this;
    const { problem, movable, cheapest } = task;
    const room = peak * problem.capacity[server];
    const freeRoom = room * (1 + SUM_ERROR) - blend.of(task.fixedLoad, server);
    const count = movable.start[server + 1] - movable.start[server] + tolled.length;
    knapsack.clear(count);
    this.offeredCount = 0;

    let held = blend.of(task.homeLoad, server);
    let earned = 0;
    for (let index = 0; tolls && index < tolled.length; index++) {
      const unit = tolled[index];
      if (problem.home[unit] === server || !mayEndOn(problem, unit, server)) continue;
      const size = blend.of(problem.load, unit);
      const detour = moveCost(problem, unit, server) - cheapest[unit];
      const gain = tolls[unit] - relaxation.rates.perCost * detour;
      if (size > freeRoom || gain <= 0) continue;
      knapsack.add(unit, size, gain);
      this.offered[this.offeredCount++] = unit;
      held += size;
      earned += gain;
    }
    task.work.spend(4 + 2 * tolled.length);

    const roundingError = (count + 2 * problem.slotCount + 8) * 2 * Number.EPSILON * held;
    const need = held - room - roundingError;
    if (need <= 0) return -earned;
    for (let entry = movable.start[server]; entry < movable.start[server + 1]; entry++) {
      const unit = movable.item[entry];
      knapsack.add(unit, blend.of(problem.load, unit), this.evictionPrice(unit));
    }
    task.work.spend((count * blend.count) / 3);
    const grain = tolls ? 0 : relaxation.grain;
    const slack = (UNPROVEN_SHARE * relaxation.allowance) / problem.serverCount;
    knapsack.cover(need, grain > 0 ? 0.99 * grain : slack);
    return roundUpTo(grain, knapsack.bound * (1 - SUM_ERROR)) - earned;
  }

  /** Adds 1 for each unit that the last choice evicts, and takes 1 for each that it takes in. */
  countInto(surplus: Float64Array): void {
    const { knapsack, offered } = this;
    for (let index = 0; index < this.offeredCount; index++) surplus[offered[index]]--;
    for (let index = 0; index < knapsack.chosenCount; index++) surplus[knapsack.chosen[index]]++;
  }

  /** Per slot, the load that the last choice leaves above the peak. */
  excessOn(server: number, peak: number): Float64Array {
    const { knapsack, excess, task, offered, isDeclined } = this;
    const { slotCount, capacity, home } = task.problem;
    excess.fill(-peak * capacity[server]);
    this.addToExcess(task.homeLoad, server, 1);
    for (let index = 0; index < knapsack.chosenCount; index++) {
      const unit = knapsack.chosen[index];
      if (home[unit] === server) this.addToExcess(task.problem.load, unit, -1);
      else isDeclined[unit] = 1;
    }
    for (let index = 0; index < this.offeredCount; index++) {
      if (!isDeclined[offered[index]]) this.addToExcess(task.problem.load, offered[index], 1);
      isDeclined[offered[index]] = 0;
    }
    task.work.spend(2 * slotCount);
    return excess;
  }

  private addToExcess(loads: Float64Array, row: number, sign: number): void {
    const { excess } = this;
    for (let slot = 0; slot < excess.length; slot++) {
      excess[slot] += sign * loads[row * excess.length + slot];
    }
    this.task.work.spend(excess.length / 2);
  }
}
