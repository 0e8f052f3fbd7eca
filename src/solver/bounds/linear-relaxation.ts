import { mayEndOn, moveCost } from '../model/measure.js';
import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { LimitRows } from './limit-rows.js';
import { Relaxation, SUM_ERROR, type TollSearch } from './relaxation.js';
import { VolumeSearch } from './volume-search.js';

/**
 * Tolls on load, per server and slot, and then on the rows of each limit. Each unit goes
 * where its move and its tolls cost least, and each server is refunded the tolls on all that it may
 * hold, so a real plan gets back at least what it pays. At the best tolls this is the bound of the
 * linear programme. It sees that room in one slot is no use without room in the others and on disk.
 */
export class LinearRelaxation extends Relaxation {
  readonly surplus: Float64Array;
  /** Per server, the slots that have a toll: `tolledCount[server]` from `server * slotCount` on. */
  private readonly tolledSlots: Int32Array;
  private readonly tolledCount: Int32Array;
  private readonly limitRows: LimitRows;
  private tolls: Float64Array;
  private steps = 0;

  constructor(task: Task, rates: Rates) {
    super(task, rates);
    const cells = task.homeLoad.length;
    this.limitRows = new LimitRows(task.problem.limits, cells);
    this.surplus = new Float64Array(cells + this.limitRows.count);
    this.tolls = this.surplus.slice();
    this.tolledSlots = new Int32Array(cells);
    this.tolledCount = new Int32Array(task.problem.serverCount);
  }

  leastSpend(peak: number, tolls: Float64Array): number {
    const { surplus, limitRows, task } = this;
    const { problem, movable, receivers } = task;
    const { slotCount, capacity, home } = problem;
    this.adopt(tolls);
    let paid = 0;
    let refunded = limitRows.refund(tolls, surplus);
    for (let cell = 0; cell < task.homeLoad.length; cell++) {
      const room = peak * capacity[Math.floor(cell / slotCount)];
      surplus[cell] = task.homeLoad[cell] - room;
      paid += tolls[cell] * task.fixedLoad[cell];
      refunded += tolls[cell] * room;
    }

    for (const unit of movable.item) {
      let best = home[unit];
      let least = problem.draining[best] ? Infinity : this.tollOn(unit, best);
      const leaving = this.spendOnLeaving(unit);
      for (let index = 0; index < receivers.length && least > leaving; index++) {
        const server = receivers[index];
        const toll = this.tollOn(unit, server);
        if (leaving + toll >= least || server === home[unit]) continue;
        const tolled = toll + limitRows.tollOn(unit, server, tolls);
        this.steps += 2;
        if (leaving + tolled >= least || !mayEndOn(problem, unit, server)) continue;
        const spend = this.rates.spend(moveCost(problem, unit, server), problem.siteCount[unit]);
        if (spend + tolled >= least) continue;
        best = server;
        least = spend + tolled;
      }
      paid += least;
      if (best !== home[unit]) this.countMove(unit, best);
    }
    task.work.spend(this.steps + 2 * surplus.length);
    return paid * (1 - SUM_ERROR) - refunded * (1 + SUM_ERROR);
  }

  newSearch(): TollSearch {
    return new VolumeSearch(this.pace());
  }

  /** Per toll, how readily it should change. */
  pace(): Float64Array {
    const loadSquares = this.task.size.reduce((sum, load) => sum + load * load, 0);
    const pace = new Float64Array(this.surplus.length).fill(1 / (loadSquares || 1));
    this.limitRows.setPace(pace);
    return pace;
  }

  tollsPerUnit(): undefined {
    return undefined;
  }

  private adopt(tolls: Float64Array): void {
    const { slotCount, serverCount } = this.task.problem;
    this.tolls = tolls;
    this.steps = 0;
    for (let server = 0; server < serverCount; server++) {
      const first = server * slotCount;
      let count = 0;
      for (let slot = 0; slot < slotCount; slot++) {
        if (tolls[first + slot] > 0) this.tolledSlots[first + count++] = slot;
      }
      this.tolledCount[server] = count;
    }
  }

  private countMove(unit: number, to: number): void {
    const { surplus } = this;
    const { slotCount, load, home } = this.task.problem;
    for (let slot = 0; slot < slotCount; slot++) {
      surplus[home[unit] * slotCount + slot] -= load[unit * slotCount + slot];
      surplus[to * slotCount + slot] += load[unit * slotCount + slot];
    }
    this.limitRows.countArrival(unit, to, surplus);
  }

  private tollOn(unit: number, server: number): number {
    const { slotCount, load } = this.task.problem;
    const first = server * slotCount;
    const count = this.tolledCount[server];
    let toll = 0;
    for (let index = 0; index < count; index++) {
      const slot = this.tolledSlots[first + index];
      toll += this.tolls[first + slot] * load[unit * slotCount + slot];
    }
    this.steps += 1 + (count >> 2);
    return toll;
  }
}
