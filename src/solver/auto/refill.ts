import { Eviction } from './eviction.js';
import { Hosts } from './hosts.js';
import { NOWHERE } from './layout.js';
import type { Pricing } from './pricing.js';
import type { Search } from './search.js';
import { UnitQueue } from './unit-queue.js';

interface RefillOptions {
  mostSpend?: number;
  /** Units to evict first, whether or not their servers are above the peak. */
  evictions?: readonly number[];
}

/**
 * Brings a layout under a given peak. Each server above it evicts the cheapest set of units that
 * will do. Those are placed largest first, where they fit most tightly, and one that fits nowhere
 * evicts smaller ones from the server where that is cheapest. As sizes only fall, this ends.
 */
export class Refill {
  readonly eviction: Eviction;
  private readonly hosts: Hosts;
  private readonly queue: UnitQueue;
  /** The least that the units in the queue will add to the spend, unless they go home. */
  private waitingSpend = 0;
  /** Pairs of a unit and the server that it was on, since the last `commit`. */
  private readonly journal: number[] = [];
  private journalLength = 0;

  constructor(
    private readonly search: Search,
    private readonly pricing: Pricing,
  ) {
    this.eviction = new Eviction(search, pricing);
    this.hosts = new Hosts(search, pricing, this.eviction);
    this.queue = new UnitQueue(search.task.size);
  }

  /**
   * Leaves a plan in the layout that keeps the rules, but may miss the peak or overspend. Returns
   * false, with the layout unfinished, if a unit found no server, time ran out or the spend
   * passed `mostSpend`.
   */
  lowerTo(peak: number, { mostSpend = Infinity, evictions = [] }: RefillOptions = {}): boolean {
    const { layout, task } = this.search;
    this.commit();
    this.hosts.rooms.rebuild(peak);
    for (const unit of evictions) this.evict(unit);
    for (let server = 0; server < task.problem.serverCount; server++) {
      if (!task.problem.draining[server]) this.relieve(server);
      else for (const unit of [...layout.residents[server]]) this.evict(unit);
    }
    return this.placeWaiting(mostSpend, true);
  }

  /** Evicts units below `size`, slot by slot, until `server` is within the peak or none helps. */
  relieve(server: number, size = Infinity): boolean {
    const { layout, task } = this.search;
    const { slotCount, capacity } = task.problem;
    const { rooms } = this.hosts;
    while (layout.utilisation(server) > rooms.peak) {
      const cell = layout.busiestCell(server);
      const excess = layout.loads[cell] - rooms.peak * capacity[server];
      const units = this.eviction.choose(server, cell % slotCount, excess, size);
      if (units.length === 0) return false;
      for (const unit of units) this.evict(unit);
    }
    return true;
  }

  evict(unit: number): void {
    this.move(unit, NOWHERE);
    this.queue.push(unit);
    this.waitingSpend += this.pricing.ofLeaving(unit);
  }

  /** Empties the queue. Gives up on passing `mostSpend`, or the peak unless it `mayOvershoot`. */
  placeWaiting(mostSpend: number, mayOvershoot = false): boolean {
    const { queue, pricing } = this;
    const { layout, task } = this.search;
    for (let unit = queue.pop(); unit !== undefined; unit = queue.pop()) {
      this.waitingSpend -= pricing.ofLeaving(unit);
      if (pricing.ofPlan(layout) + this.waitingSpend > mostSpend) return false;
      const server = this.hosts.serverFor(unit);
      if (server === NOWHERE || task.work.timeLimitHit) return false;
      this.move(unit, server);
      if (!this.relieve(server, task.size[unit]) && !mayOvershoot) return false;
    }
    return pricing.ofPlan(layout) <= mostSpend;
  }

  move(unit: number, to: number): void {
    this.journal[this.journalLength++] = unit;
    this.journal[this.journalLength++] = this.search.layout.placement[unit];
    this.apply(unit, to);
  }

  /** Takes back every move since the last `commit`. */
  undo(): void {
    const { journal } = this;
    for (let entry = this.journalLength - 2; entry >= 0; entry -= 2) {
      this.apply(journal[entry], journal[entry + 1]);
    }
    this.commit();
  }

  commit(): void {
    this.journalLength = this.waitingSpend = 0;
    this.queue.clear();
  }

  private apply(unit: number, to: number): void {
    const { layout, task } = this.search;
    this.hosts.rooms.touch(layout.placement[unit]);
    this.hosts.rooms.touch(to);
    layout.move(unit, to);
    task.work.spend(8 + task.problem.slotCount);
  }
}
