import type { Task } from '../model/task.js';

/**
 * Per server, weights on the time slots that add up to 1. A server that fits a peak in every slot
 * also fits it in their weighted mean, which turns its many constraints into one knapsack.
 */
export class SlotBlend {
  private readonly slotCount: number;
  private readonly weights: Float64Array;
  /** The blend in use: its slots that have a weight, and those weights. */
  private readonly slots: Int32Array;
  private readonly shares: Float64Array;
  private readonly trial: Float64Array;
  count = 0;

  /** Starts with all weight on each server's busiest slot. */
  constructor({ problem, homeLoad }: Task) {
    const slotCount = (this.slotCount = problem.slotCount);
    this.weights = new Float64Array(homeLoad.length);
    this.slots = new Int32Array(slotCount);
    this.shares = new Float64Array(slotCount);
    this.trial = new Float64Array(slotCount);
    for (let first = 0; first < homeLoad.length; first += slotCount) {
      const loads = homeLoad.subarray(first, first + slotCount);
      this.weights[first + loads.indexOf(Math.max(...loads))] = 1;
    }
  }

  /** Uses the weights that were last kept for `server`. */
  select(server: number): void {
    for (let slot = 0; slot < this.slotCount; slot++) {
      this.trial[slot] = this.weights[server * this.slotCount + slot];
    }
    this.listSlots();
  }

  keepFor(server: number): void {
    this.weights.set(this.trial, server * this.slotCount);
  }

  /** The weighted mean of one row of `loads`, which has a row per unit or per server. */
  of(loads: Float64Array, row: number): number {
    let sum = 0;
    for (let index = 0; index < this.count; index++) {
      sum += this.shares[index] * loads[row * this.slotCount + this.slots[index]];
    }
    return sum;
  }

  /** Shifts up to `step` of weight to the slots with an excess. Returns false if none has one. */
  leanTowards(excess: Float64Array, step: number): boolean {
    const { trial } = this;
    let worst = 0;
    let widest = 0;
    for (let slot = 0; slot < this.slotCount; slot++) {
      worst = Math.max(worst, excess[slot]);
      if (trial[slot] > 0) widest = Math.max(widest, -excess[slot]);
    }
    if (worst === 0) return false;
    let total = 0;
    for (let slot = 0; slot < this.slotCount; slot++) {
      trial[slot] = Math.max(0, trial[slot] + (step * excess[slot]) / Math.max(worst, widest));
      total += trial[slot];
    }
    for (let slot = 0; slot < this.slotCount; slot++) trial[slot] /= total;
    this.listSlots();
    return true;
  }

  private listSlots(): void {
    this.count = 0;
    for (let slot = 0; slot < this.slotCount; slot++) {
      if (this.trial[slot] === 0) continue;
      this.slots[this.count] = slot;
      this.shares[this.count++] = this.trial[slot];
    }
  }
}
