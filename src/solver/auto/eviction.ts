import { Knapsack } from '../bounds/knapsack.js';
import type { Pricing } from './pricing.js';
import type { Search } from './search.js';

/** Among sets of one price the lightest is the easiest to place, so size counts a little. */
const BULK_SURCHARGE = 0.02;
const TOLL_WEIGHT = 0.8;
const TINY_SHARE = 0.06;
const KNAPSACK_SLACK = 0.002;

/** Chooses the units that a server gives up to shed some load. */
export class Eviction {
  /** Each price is raised by a random share of up to this, to vary the choice. */
  noise = 0;
  private readonly knapsack: Knapsack;

  constructor(
    private readonly search: Search,
    private readonly pricing: Pricing,
  ) {
    this.knapsack = new Knapsack(search.task.work);
  }

  /** The last choice; empty if no set would do. */
  get units(): Int32Array {
    return this.knapsack.chosen.subarray(0, this.knapsack.chosenCount);
  }

  /** Chooses among the units smaller than `size`, and returns the price; infinite if none do.
   * `roughly` saves time by leaving out the units that are tiny beside the excess. */
  choose(server: number, slot: number, excess: number, size: number, roughly = false): number {
    const { knapsack, pricing, noise } = this;
    const { task, layout, random } = this.search;
    const { load, slotCount, home } = task.problem;
    const residents = layout.residents[server];
    knapsack.clear(residents.length);
    const smallest = roughly ? TINY_SHARE * Math.min(excess, size) : 0;
    let least = Infinity;
    for (const unit of residents) {
      if (task.size[unit] >= size || task.size[unit] < smallest) continue;
      const spend = pricing.ofLeaving(unit);
      const bulk = (BULK_SURCHARGE * spend * task.size[unit]) / (task.size[unit] + excess);
      // A unit that has already left its home is paid for.
      let price = home[unit] === server ? spend + bulk : bulk;
      if (pricing.tolls) price += TOLL_WEIGHT * pricing.tolls[unit];
      if (noise > 0) price *= 1 + noise * random.fraction();
      knapsack.add(unit, load[unit * slotCount + slot], price);
      if (spend < least) least = spend;
    }
    task.work.spend(residents.length);
    knapsack.cover(excess, KNAPSACK_SLACK * least);
    return knapsack.price;
  }
}
