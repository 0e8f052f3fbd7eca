import type { Best } from './best.js';
import type { Pricing } from './pricing.js';
import { recountLayout } from './recount.js';
import { Refill } from './refill.js';
import type { Improver, Search } from './search.js';

/** How far below the best peak to aim, as a share of the gap. */
const REBUILD_AIM = 0.05;
const MOST_NOISE = 1.5;
const MOST_MOVES_DRAWN = 2;
/** At the start of a run, as a share of the mean spend on a move. It falls to zero. */
const REBUILD_TEMPERATURE = 0.1;
const LEAN_FACTOR = 1.02;
const MOST_FAILED_DESCENTS = 20;

/**
 * Ruin and recreate, for fleets where the budget binds. It holds every server a little under the
 * best peak, and rebuilds the moves of a few servers at a time until the plan is affordable.
 */
export class RebuildSearch implements Improver {
  private readonly refill: Refill;
  private readonly servers: number[] = [];

  constructor(
    private readonly search: Search,
    private readonly pricing: Pricing,
  ) {
    this.refill = new Refill(search, pricing);
  }

  improve(best: Best, stop: number): void {
    const { layout, random, task } = this.search;
    const { work } = task;
    const start = work.done;
    if (!this.descend(best, stop)) return;
    while (work.isBefore(stop) && !best.isSettled) {
      if (best.offer(layout) && !this.descend(best, stop)) return;
      if (layout.moved.size === 0) return;
      this.pricing.lean(layout, best, LEAN_FACTOR);
      const spend = this.pricing.ofPlan(layout);
      const cooling = (stop - work.done) / (stop - start);
      const temperature = (REBUILD_TEMPERATURE * cooling * spend) / layout.moved.size;
      this.refill.eviction.noise = MOST_NOISE * random.fraction();
      if (this.ruin() && this.refill.placeWaiting(spend + random.leeway(temperature))) {
        this.refill.commit();
      } else {
        this.refill.undo();
      }
      if (this.search.recount) recountLayout(layout);
    }
  }

  /** Gets under the next peak to aim for, at whatever spend. */
  private descend(best: Best, stop: number): boolean {
    const { layout, task } = this.search;
    for (let failed = 0; failed < MOST_FAILED_DESCENTS && task.work.isBefore(stop); failed++) {
      const peak = best.aim(REBUILD_AIM / (1 + failed));
      this.refill.eviction.noise = failed === 0 ? 0 : MOST_NOISE;
      if (this.refill.lowerTo(peak) && layout.peak() <= peak) {
        this.refill.commit();
        return true;
      }
      this.refill.undo();
    }
    return false;
  }

  /** Takes back every move from or to a few servers, and has those evict afresh. */
  private ruin(): boolean {
    const { servers, refill } = this;
    const { layout, random, task } = this.search;
    const { home } = task.problem;
    const { moved, placement } = layout;
    servers.length = 0;
    for (let left = 1 + random.below(MOST_MOVES_DRAWN); left > 0; left--) {
      const unit = moved.draw(random);
      const ends = random.below(3);
      if (ends !== 0 && !task.problem.draining[home[unit]]) servers.push(home[unit]);
      if (ends !== 1) servers.push(placement[unit]);
    }

    task.work.spend(50);
    for (const server of servers) {
      const { start, item } = task.movable;
      for (let entry = start[server]; entry < start[server + 1]; entry++) {
        if (placement[item[entry]] !== server) refill.move(item[entry], server);
      }
    }
    for (const server of servers) {
      const residents = layout.residents[server];
      task.work.spend(residents.length);
      for (let index = residents.length - 1; index >= 0; index--) {
        if (home[residents[index]] !== server) refill.evict(residents[index]);
      }
    }
    return servers.every((server) => refill.relieve(server));
  }
}
