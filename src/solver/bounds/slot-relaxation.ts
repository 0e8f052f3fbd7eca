import { mayEndOn, moveCost } from '../model/measure.js';
import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { Relaxation, SUM_ERROR, type TollSearch } from './relaxation.js';
import { VolumeSearch } from './volume-search.js';

/**
 * A toll on load, per server and slot. Each unit goes where its move and its tolls cost least, and
 * each server is refunded the tolls on all the load that the peak allows it. A real plan gets back
 * at least what it pays. At the best tolls this is the bound of the linear programme, which sees
 * that the servers with room in one slot have none in another.
 */
export class SlotRelaxation extends Relaxation {
  readonly surplus: Float64Array;
  /** Per server, the slots that have a toll: `tolledCount[server]` from `server * slotCount` on. */
  private readonly tolledSlots: Int32Array;
  private readonly tolledCount: Int32Array;
  private tolls: Float64Array;
  private steps = 0;

  constructor(task: Task, rates: Rates) {
    super(task, rates);
    const cells = task.homeLoad.length;
    this.surplus = new Float64Array(cells);
    this.tolls = new Float64Array(cells);
    this.tolledSlots = new Int32Array(cells);
    this.tolledCount = new Int32Array(task.problem.serverCount);
  }

  leastSpend(peak: number, tolls: Float64Array): number {
    const { surplus, task } = this;
    const { problem, movable, receivers } = task;
    const { slotCount, capacity, home, load } = problem;
    this.adopt(tolls);
    let paid = 0;
    let refunded = 0;
    for (let cell = 0; cell < surplus.length; cell++) {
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
        if (leaving + toll >= least || !mayEndOn(problem, unit, server)) continue;
        const spend = this.rates.spend(moveCost(problem, unit, server), problem.siteCount[unit]);
        if (spend + toll >= least) continue;
        best = server;
        least = spend + toll;
      }
      paid += least;
      for (let slot = 0; slot < slotCount && best !== home[unit]; slot++) {
        surplus[home[unit] * slotCount + slot] -= load[unit * slotCount + slot];
        surplus[best * slotCount + slot] += load[unit * slotCount + slot];
      }
    }
    task.work.spend(this.steps + 2 * surplus.length);
    return paid * (1 - SUM_ERROR) - refunded * (1 + SUM_ERROR);
  }

  newSearch(): TollSearch {
    return new VolumeSearch(this.surplus.map(() => 1));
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
