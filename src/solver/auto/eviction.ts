import { Knapsack } from '../bounds/knapsack.js';
import type { Pricing } from './pricing.js';
import type { Search } from './search.js';

/** Among sets of one price the lightest is the easiest to place, so size counts a little. */
const BULK_SURCHARGE = 0.02;
/** A toll is only a forecast of what placing the unit will take, so it counts less than spend. */
const TOLL_WEIGHT = 0.6;
/** An estimate leaves out the units that are below this share of the excess, to save time. */
const TINY_SHARE = 0.06;
/** Savings below this share of the cheapest move are not searched for. */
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

  /** The units to evict, of those smaller than `size`. Empty if they are not enough. */
  choose(server: number, slot: number, excess: number, size: number): Int32Array {
    this.cover(server, slot, excess, 0, size, Infinity);
    return this.knapsack.chosen.subarray(0, this.knapsack.chosenCount);
  }

  /** Roughly the price of that choice, or `bar` if that is less. */
  estimate(server: number, slot: number, excess: number, size: number, bar: number): number {
    this.cover(server, slot, excess, TINY_SHARE * Math.min(excess, size), size, bar);
    return this.knapsack.price;
  }

  private cover(
    server: number,
    slot: number,
    excess: number,
    fromSize: number,
    belowSize: number,
    bar: number,
  ): void {
    const { knapsack, noise } = this;
    const { task, layout, random } = this.search;
    const { size, cheapest } = task;
    const { load, slotCount, home, siteCount } = task.problem;
    const { tolls, rates } = this.pricing;
    const residents = layout.residents[server];
    knapsack.clear(residents.length);
    let leastSpend = Infinity;
    // No unit is of use that costs more than one which is enough alone.
    let dearest = bar;
    for (let index = 0; index < residents.length; index++) {
      const unit = residents[index];
      if (size[unit] < fromSize || size[unit] >= belowSize) continue;
      const spend = rates.spend(cheapest[unit], siteCount[unit]);
      // A unit that has already left its home is paid for.
      let price = home[unit] === server ? spend : 0;
      if (tolls) price += TOLL_WEIGHT * tolls[unit];
      if (price >= dearest) continue;
      price += (BULK_SURCHARGE * spend * size[unit]) / (size[unit] + excess);
      if (noise > 0) price *= 1 + noise * random.fraction();
      const shed = load[unit * slotCount + slot];
      knapsack.add(unit, shed, price);
      if (shed >= excess && shed > 0 && price < dearest) dearest = price;
      if (spend < leastSpend) leastSpend = spend;
    }
    task.work.spend(residents.length);
    knapsack.cover(excess, leastSpend < Infinity ? KNAPSACK_SLACK * leastSpend : 0, bar);
  }
}
