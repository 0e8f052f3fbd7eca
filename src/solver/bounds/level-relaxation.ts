import { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { LinearRelaxation } from './linear-relaxation.js';
import { Relaxation, type TollSearch } from './relaxation.js';
import { VolumeSearch } from './volume-search.js';

const FREE_MOVES = new Rates(0, 1);

/**
 * The linear relaxation with moves for free, which refutes peaks that limits rule out at any
 * budget. There only the proportions of the tolls matter, and a search that starts from none
 * stalls. So its "spend" is the share of the tolled room that the units need, of an allowance of 1.
 */
export class LevelRelaxation extends Relaxation {
  override readonly grain = 0;
  override readonly allowance = 1;
  readonly surplus: Float64Array;
  private readonly linear: LinearRelaxation;

  constructor(task: Task, rates: Rates) {
    super(task, rates);
    this.linear = new LinearRelaxation(task, FREE_MOVES);
    this.surplus = this.linear.surplus;
  }

  leastSpend(peak: number, tolls: Float64Array): number {
    const { surplus } = this;
    const { slotCount, capacity } = this.task.problem;
    const cells = this.task.homeLoad.length;
    const roomIn = (cell: number) => peak * capacity[Math.floor(cell / slotCount)];
    const lack = this.linear.leastSpend(peak, tolls);
    let room = 0;
    for (let cell = 0; cell < cells; cell++) room += tolls[cell] * roomIn(cell);
    if (room === 0) return 0;

    for (let cell = 0; cell < cells; cell++) surplus[cell] -= (lack / room) * roomIn(cell);
    for (let toll = 0; toll < surplus.length; toll++) surplus[toll] /= room;
    return 1 + lack / room;
  }

  newSearch(): TollSearch {
    const search = new VolumeSearch(this.linear.pace());
    search.tolls.fill(1, 0, this.task.homeLoad.length);
    return search;
  }

  tollsPerUnit(): undefined {
    return undefined;
  }
}
