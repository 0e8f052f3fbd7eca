import type { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import { Relaxation, SUM_ERROR, type TollSearch } from './relaxation.js';
import { ServerChoice } from './server-choice.js';
import { SlotBlend } from './slot-blend.js';
import { VolumeSearch } from './volume-search.js';

/** Further blends tried per server and call. With tolls there are many calls, so one will do. */
const BLENDS_TRIED = 7;
const TOLLED_BLENDS_TRIED = 1;
const LONGEST_BLEND_STEP = 0.3;
const BLEND_STEP_LENGTHS = 5;

/** A toll for each unit. It knows the rules and the slots, but takes tolls × servers of work. */
export class UnitRelaxation extends Relaxation {
  readonly surplus: Float64Array;
  private readonly blend: SlotBlend;
  private readonly choice: ServerChoice;
  private calls = 0;

  constructor(task: Task, rates: Rates) {
    super(task, rates);
    this.surplus = new Float64Array(task.problem.unitCount);
    this.blend = new SlotBlend(task);
    this.choice = new ServerChoice(this, this.blend);
  }

  /** Without tolls, this is what the evictions alone take. */
  leastSpend(peak: number, tolls?: Float64Array): number {
    const { problem, work } = this.task;
    this.calls++;
    this.choice.charge(tolls);
    this.surplus.fill(0);
    work.spend(problem.unitCount / (tolls ? 3 : 16));

    const tries = tolls ? TOLLED_BLENDS_TRIED : BLENDS_TRIED;
    let total = 0;
    for (let server = 0; server < problem.serverCount; server++) {
      if (problem.draining[server]) total += this.evictAll(server);
      else total += this.billOf(server, peak, problem.slotCount > 1 ? tries : 0);
    }
    const mostEarned = problem.serverCount * (tolls?.reduce((sum, toll) => sum + toll, 0) ?? 0);
    return total * (1 - SUM_ERROR) - mostEarned * SUM_ERROR;
  }

  newSearch(): TollSearch {
    // Room is what a toll pays for, so each one changes in proportion to its unit's size.
    return new VolumeSearch(this.task.size);
  }

  tollsPerUnit(tolls: Float64Array): Float64Array {
    return tolls.slice();
  }

  private evictAll(server: number): number {
    const { start, item } = this.task.movable;
    let total = 0;
    for (let entry = start[server]; entry < start[server + 1]; entry++) {
      total += this.choice.evictionPrice(item[entry]);
      this.surplus[item[entry]]++;
    }
    return total;
  }

  /** Every blend gives a bound. It leans towards the slots that the last choice left too hot. */
  private billOf(server: number, peak: number, furtherBlends: number): number {
    const { blend, choice } = this;
    blend.select(server);
    let most = choice.make(server, peak);
    choice.countInto(this.surplus);
    for (let tried = 0; tried < furtherBlends; tried++) {
      const step = LONGEST_BLEND_STEP / (1 + tried + (this.calls % BLEND_STEP_LENGTHS));
      if (!blend.leanTowards(choice.excessOn(server, peak), step)) break;
      const bill = choice.make(server, peak);
      if (bill >= most) blend.keepFor(server);
      most = Math.max(most, bill);
    }
    return most;
  }
}
