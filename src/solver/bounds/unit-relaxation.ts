import { roundUpTo } from '../model/grain.js';
import { mayEndOn, moveCost } from '../model/measure.js';
import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { Knapsack } from './knapsack.js';
import { Relaxation, SUM_ERROR, type TollSearch } from './relaxation.js';
import { SlotBlend } from './slot-blend.js';
import { VolumeSearch } from './volume-search.js';

/** The share of the allowance that all knapsacks together may leave unproven. */
const UNPROVEN_SHARE = 2e-4;
const BLENDS_TRIED = 8;
const FIRST_BLEND_STEP = 0.3;

/** A toll for each unit. It knows the rules and the slots, but takes tolls × servers of work. */
export class UnitRelaxation extends Relaxation {
  readonly surplus: Float64Array;
  private readonly knapsack: Knapsack;
  private readonly blend: SlotBlend;
  private readonly excess: Float64Array;
  private tolls: Float64Array | undefined;
  private tolled: number[] = [];

  constructor(task: Task, rates: Rates) {
    super(task, rates);
    this.surplus = new Float64Array(task.problem.unitCount);
    this.knapsack = new Knapsack(task.work);
    this.blend = new SlotBlend(task);
    this.excess = new Float64Array(task.problem.slotCount);
  }

  /** Without tolls this is what the evictions alone take, and it tunes the blends of slots. */
  leastSpend(peak: number, tolls?: Float64Array): number {
    const { problem, work } = this.task;
    this.tolls = tolls;
    this.tolled = [];
    let tollSum = 0;
    if (tolls) {
      this.surplus.fill(0);
      for (let unit = 0; unit < tolls.length; unit++) {
        if (tolls[unit] > 0) this.tolled.push(unit);
        tollSum += tolls[unit];
      }
      work.spend(tolls.length / 4);
    }

    let total = 0;
    for (let server = 0; server < problem.serverCount; server++) {
      this.blend.select(server);
      if (problem.draining[server]) total += this.evictAll(server);
      else if (tolls || problem.slotCount === 1) total += this.choose(server, peak);
      else total += this.chooseInHardestBlend(server, peak);
    }
    return total * (1 - SUM_ERROR) - tollSum * problem.serverCount * SUM_ERROR;
  }

  newSearch(): TollSearch {
    // Room is what a toll pays for, so each one changes in proportion to its unit's size.
    return new VolumeSearch(this.task.size);
  }

  tollsPerUnit(tolls: Float64Array): Float64Array {
    return tolls.slice();
  }

  private evictionPrice(unit: number): number {
    return this.spendOnLeaving(unit) + (this.tolls ? this.tolls[unit] : 0);
  }

  private evictAll(server: number): number {
    const { start, item } = this.task.movable;
    let total = 0;
    for (let entry = start[server]; entry < start[server + 1]; entry++) {
      total += this.evictionPrice(item[entry]);
      this.surplus[item[entry]]++;
    }
    return total;
  }

  /** Leans towards the slots that the last choice left too hot, until a choice suits them all. */
  private chooseInHardestBlend(server: number, peak: number): number {
    const { knapsack, excess, blend, task } = this;
    const { slotCount, load, capacity } = task.problem;
    let most = 0;
    for (let tried = 0; tried < BLENDS_TRIED; tried++) {
      const price = this.choose(server, peak);
      if (price >= most) blend.keepFor(server);
      most = Math.max(most, price);
      for (let slot = 0; slot < slotCount; slot++) {
        excess[slot] = task.homeLoad[server * slotCount + slot] - peak * capacity[server];
        for (let index = 0; index < knapsack.chosenCount; index++) {
          excess[slot] -= load[knapsack.chosen[index] * slotCount + slot];
        }
      }
      task.work.spend((slotCount * (4 + knapsack.chosenCount)) / 2);
      if (!blend.leanTowards(excess, FIRST_BLEND_STEP / (1 + tried))) break;
    }
    return most;
  }

  /** Starts with every unit on offer taken in, so that declining one is just another eviction. */
  private choose(server: number, peak: number): number {
    const { knapsack, surplus, tolls, tolled, blend, task } = this;
    const { problem, movable, cheapest } = task;
    const room = peak * problem.capacity[server];
    const freeRoom = room * (1 + SUM_ERROR) - blend.of(task.fixedLoad, server);
    const count = movable.start[server + 1] - movable.start[server] + tolled.length;
    knapsack.clear(count);

    let held = blend.of(task.homeLoad, server);
    let earned = 0;
    for (let index = 0; tolls && index < tolled.length; index++) {
      const unit = tolled[index];
      if (problem.home[unit] === server || !mayEndOn(problem, unit, server)) continue;
      const size = blend.of(problem.load, unit);
      const detour = moveCost(problem, unit, server) - cheapest[unit];
      const gain = tolls[unit] - this.rates.perCost * detour;
      if (size > freeRoom || gain <= 0) continue;
      knapsack.add(unit, size, gain);
      held += size;
      earned += gain;
      surplus[unit]--;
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
    const grain = tolls ? 0 : this.grain;
    const slack = (UNPROVEN_SHARE * this.allowance) / problem.serverCount;
    knapsack.cover(need, grain > 0 ? 0.99 * grain : slack);
    for (let index = 0; index < knapsack.chosenCount; index++) surplus[knapsack.chosen[index]]++;
    return roundUpTo(grain, knapsack.bound * (1 - SUM_ERROR)) - earned;
  }
}
