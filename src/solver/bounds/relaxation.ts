import { roundUpTo } from '../model/grain.js';
import { mayEndOn, moveCost } from '../model/measure.js';
import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { Knapsack } from './knapsack.js';

/** The share of the result that a sum of prices may be off by, with much to spare. */
const PRICE_ERROR = 1e-11;
/** The share of the allowance that all knapsacks together may leave unproven. */
const KNAPSACK_SLACK = 2e-4;

/**
 * Bounds what it takes to reach a peak, by letting each server choose alone which units it evicts
 * and which it takes in. It pays a unit's toll to evict it, and earns that toll by taking it in.
 * In a real plan the tolls cancel, so for any tolls the servers' cheapest choices add up to no more
 * than that plan spends. (This is the Lagrangian relaxation of "each unit ends on one server".)
 */
export class Relaxation {
  /** After `leastSpend`: per unit, the times that it was evicted less the times it was taken in. */
  readonly surplus: Float64Array;
  /** What the spend of every plan is a multiple of, or 0. */
  readonly grain: number;
  /** The most that a plan within the request spends. */
  readonly allowance: number;

  private readonly knapsack: Knapsack;
  /** Per server, the one slot whose load it has to fit. */
  private readonly slotOf: Int32Array;
  private readonly tolled: number[] = [];
  private tolls: Float64Array | undefined;

  constructor(
    readonly task: Task,
    readonly rates: Rates,
  ) {
    const { problem, homeLoad } = task;
    this.surplus = new Float64Array(problem.unitCount);
    this.knapsack = new Knapsack(task.work);
    this.allowance = rates.spend(task.budget, task.maxMoves);
    if (rates.perMove === 0) this.grain = rates.perCost * task.costGrain;
    else this.grain = rates.perCost === 0 ? rates.perMove : 0;
    this.slotOf = Int32Array.from(problem.capacity, (_, server) => {
      const loads = homeLoad.subarray(server * problem.slotCount, (server + 1) * problem.slotCount);
      return loads.indexOf(Math.max(...loads));
    });
  }

  /** No plan with a peak of at most `peak` spends less. Tolls are zero or more. */
  leastSpend(peak: number, tolls?: Float64Array): number {
    const { problem, work } = this.task;
    this.surplus.fill(0);
    this.tolls = tolls;
    this.tolled.length = 0;
    let tollSum = 0;
    for (let unit = 0; tolls && unit < tolls.length; unit++) {
      if (tolls[unit] > 0) this.tolled.push(unit);
      tollSum += tolls[unit];
    }
    work.spend(problem.serverCount + problem.unitCount / 4);

    let total = 0;
    for (let server = 0; server < problem.serverCount; server++) {
      if (problem.draining[server]) total += this.evictAll(server);
      else if (tolls) total += this.choose(server, this.slotOf[server], peak, true);
      else total += this.chooseInHardestSlot(server, peak);
    }
    return total * (1 - PRICE_ERROR) - tollSum * problem.serverCount * PRICE_ERROR;
  }

  /** Whether a plan that spends at least `spend` is over the allowance. */
  isTooMuch(spend: number): boolean {
    return roundUpTo(this.grain, spend) > this.allowance * (1 + PRICE_ERROR);
  }

  private evictionPrice(unit: number): number {
    const { cheapest, problem } = this.task;
    const spend = this.rates.spend(cheapest[unit], problem.siteCount[unit]);
    return this.tolls ? spend + this.tolls[unit] : spend;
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

  private chooseInHardestSlot(server: number, peak: number): number {
    let most = 0;
    for (let slot = 0; slot < this.task.problem.slotCount; slot++) {
      const price = this.choose(server, slot, peak, false);
      if (price <= most) continue;
      most = price;
      this.slotOf[server] = slot;
    }
    return most;
  }

  /** Starts with every unit on offer taken in, so that declining one is just another eviction. */
  private choose(server: number, slot: number, peak: number, countSurplus: boolean): number {
    const { knapsack, surplus, tolls, tolled, task } = this;
    const { problem, movable, cheapest } = task;
    const { slotCount, load, home } = problem;
    const room = peak * problem.capacity[server];
    const freeRoom = room * (1 + PRICE_ERROR) - task.fixedLoad[server * slotCount + slot];
    const ownCount = movable.start[server + 1] - movable.start[server];
    knapsack.clear(ownCount + tolled.length);

    let held = task.homeLoad[server * slotCount + slot];
    let earned = 0;
    for (let index = 0; tolls && index < tolled.length; index++) {
      const unit = tolled[index];
      const size = load[unit * slotCount + slot];
      if (size > freeRoom || home[unit] === server || !mayEndOn(problem, unit, server)) continue;
      const detour = moveCost(problem, unit, server) - cheapest[unit];
      const gain = tolls[unit] - this.rates.perCost * detour;
      if (gain <= 0) continue;
      knapsack.add(unit, size, gain);
      held += size;
      earned += gain;
      surplus[unit]--;
    }
    task.work.spend(1 + 2 * tolled.length);

    const roundingError = (ownCount + tolled.length + 8) * 2 * Number.EPSILON * held;
    const need = held - room - roundingError;
    if (need <= 0) return -earned;
    for (let entry = movable.start[server]; entry < movable.start[server + 1]; entry++) {
      const unit = movable.item[entry];
      knapsack.add(unit, load[unit * slotCount + slot], this.evictionPrice(unit));
    }
    const grain = tolls ? 0 : this.grain;
    const slack = (KNAPSACK_SLACK * this.allowance) / problem.serverCount;
    knapsack.cover(need, grain > 0 ? 0.99 * grain : slack);
    if (countSurplus) for (const unit of knapsack.chosen) surplus[unit]++;
    if (knapsack.bound === Infinity) return Infinity;
    return roundUpTo(grain, knapsack.bound * (1 - PRICE_ERROR)) - earned;
  }
}
