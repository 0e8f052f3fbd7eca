import { serverLoads } from '../model/measure.js';
import { largestOf } from '../support/sums.js';
import { IndexSet } from './index-set.js';
import type { Layout } from './layout.js';
import { assertSame } from './recount.js';

/** Keeps a ceiling that is a whole number of grains from being rounded to just below that. */
const GRAIN_MARGIN = 1e-6;
const WEIGHT_GAIN = 0.2;
const WEIGHT_KEPT = 0.95;

/** Scores a layout by the load that is above a peak, with a weight per server and slot. */
export class Overload {
  /** Per server, the most load that is within the peak. */
  readonly ceiling: Float64Array;
  readonly weights: Float64Array;
  /** Per server, its weighted overload. */
  readonly penalty: Float64Array;
  /** The servers above the peak. */
  readonly hot: IndexSet;

  constructor(private readonly layout: Layout) {
    const { serverCount } = layout.problem;
    this.ceiling = new Float64Array(serverCount);
    this.weights = new Float64Array(layout.loads.length).fill(1);
    this.penalty = new Float64Array(serverCount);
    this.hot = new IndexSet(serverCount);
  }

  aimAt(peak: number): void {
    const { problem, loadGrain, work } = this.layout.task;
    for (let server = 0; server < problem.serverCount; server++) {
      const room = peak * problem.capacity[server];
      this.ceiling[server] =
        loadGrain > 0 ? (Math.floor(room / loadGrain) + GRAIN_MARGIN) * loadGrain : room;
      this.rescore(server);
    }
    work.spend(2 * this.weights.length);
  }

  /** To be called when the load of `server` has changed. Returns the change in its penalty. */
  rescore(server: number): number {
    const penalty = this.penaltyOf(server, this.layout.loads);
    const change = penalty - this.penalty[server];
    this.penalty[server] = penalty;
    this.hot.toggle(server, penalty > 0);
    return change;
  }

  /** What adding `unit` to `server` would add to its penalty. */
  ofAdding(unit: number, server: number): number {
    const { loads, problem } = this.layout;
    const { slotCount, load } = problem;
    const ceiling = this.ceiling[server];
    let penalty = 0;
    for (let slot = 0, cell = server * slotCount; slot < slotCount; slot++, cell++) {
      const excess = loads[cell] + load[unit * slotCount + slot] - ceiling;
      if (excess > 0) penalty += this.weights[cell] * excess;
    }
    return penalty - this.penalty[server];
  }

  /** Makes lasting overloads count for more, and lets the others' weights fade. */
  reweigh(): void {
    const { weights, layout } = this;
    const { serverCount, slotCount } = layout.problem;
    for (let server = 0; server < serverCount; server++) {
      for (let cell = server * slotCount; cell < (server + 1) * slotCount; cell++) {
        const gain = layout.loads[cell] > this.ceiling[server] ? WEIGHT_GAIN : 0;
        weights[cell] = 1 + (weights[cell] - 1) * WEIGHT_KEPT + gain;
      }
      this.rescore(server);
    }
    layout.task.work.spend(2 * weights.length);
  }

  /** Whether no server is above `peak`, which is at least the one aimed at. */
  isWithin(peak: number): boolean {
    for (let index = 0; index < this.hot.size; index++) {
      if (this.layout.utilisation(this.hot.members[index]) > peak) return false;
    }
    return true;
  }

  recount(): void {
    const { problem, placement, task } = this.layout;
    const loads = serverLoads(problem, placement);
    const scale = largestOf(task.size) * problem.slotCount;
    this.penalty.forEach((penalty, server) => {
      assertSame(`the penalty of server ${server}`, penalty, this.penaltyOf(server, loads), scale);
    });
    assertSame('the hot servers', this.hot.size, this.penalty.filter(Boolean).length);
  }

  private penaltyOf(server: number, loads: Float64Array): number {
    const { slotCount } = this.layout.problem;
    let penalty = 0;
    for (let cell = server * slotCount; cell < (server + 1) * slotCount; cell++) {
      const excess = loads[cell] - this.ceiling[server];
      if (excess > 0) penalty += this.weights[cell] * excess;
    }
    return penalty;
  }
}
