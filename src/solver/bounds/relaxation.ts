import { roundUpTo } from '../model/grain.js';
import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';

/** The share of itself that a sum of prices or loads may be off by, with much to spare. */
export const SUM_ERROR = 1e-11;

/** Looks for the tolls that make a relaxation's bound highest. */
export interface TollSearch {
  /** The best tolls so far. */
  readonly tolls: Float64Array;
  /** Climbs until `peak` is refuted, progress stalls or work reaches `stop`. Returns the bound. */
  climb(relaxation: Relaxation, peak: number, stop: number): number;
}

/**
 * Bounds what it takes to reach a peak, by letting each server choose alone which units it evicts
 * and which it takes in. It pays a unit's toll to evict it, and earns that toll by taking it in.
 * In a real plan the tolls cancel, so for any tolls the servers' cheapest choices add up to no more
 * than that plan spends. (This is the Lagrangian relaxation of "each unit ends on one server".)
 */
export abstract class Relaxation {
  /** What the spend of every plan is a multiple of, or 0. */
  readonly grain: number;
  /** The most that a plan within the request spends. */
  readonly allowance: number;
  /** After `leastSpend`, per toll: how often it was paid, less how often it was earned. */
  abstract readonly surplus: Float64Array;

  constructor(
    readonly task: Task,
    readonly rates: Rates,
  ) {
    this.allowance = rates.spend(task.budget, task.maxMoves);
    if (rates.perMove === 0) this.grain = rates.perCost * task.costGrain;
    else this.grain = rates.perCost === 0 ? rates.perMove : 0;
  }

  /** No plan with a peak of at most `peak` spends less. Tolls are zero or more. */
  abstract leastSpend(peak: number, tolls: Float64Array): number;

  /** A search that suits this kind of toll, starting from none. */
  abstract newSearch(): TollSearch;

  /** What `tolls` come to for each unit, unless that depends on where it goes. */
  abstract tollsPerUnit(tolls: Float64Array): Float64Array | undefined;

  /** Whether a plan that spends at least `spend` is over the allowance. */
  isTooMuch(spend: number): boolean {
    return roundUpTo(this.grain, spend) > this.allowance * (1 + SUM_ERROR);
  }

  spendOnLeaving(unit: number): number {
    return this.rates.spend(this.task.cheapest[unit], this.task.problem.siteCount[unit]);
  }
}
