import { mayEndOn } from '../model/measure.js';
import type { Best } from './best.js';
import { NOWHERE } from './layout.js';
import { Overload } from './overload.js';
import type { Pricing } from './pricing.js';
import { recountLayout } from './recount.js';
import type { Improver, Search } from './search.js';

/** How far below the best peak to aim, as a share of the gap. */
const CHAIN_AIM = 0.2;
const LONGEST_CHAIN = 4;
const MOST_RESIDENTS_TRIED = 64;
/** The chances that a chain starts on a hot server, and with a unit that has moved. */
const HOT_START = 0.4;
const MOVED_START = 0.4;
/** The chance that a chain which starts with a moved unit sends it home. */
const RETURN_CHANCE = 0.3;
const MOST_DRAWS = 6;
/** As a share of the mean spend on a move. */
const CHAIN_TEMPERATURE = 0.01;
/** The first exchange rate, as a share of the load that the plan moves per spend. */
const FIRST_EXCHANGE = 0.2;
const EXCHANGE_STEP = 1.04;
/** The exchange rate stays within this factor of the first. */
const EXCHANGE_RANGE = 1e6;
/** Weights and rates change after a round, which has a chain per move, within these counts. */
const SHORTEST_ROUND = 10;
const LONGEST_ROUND = 310;

/**
 * Ejection chains, for any fleet. A chain moves one unit, then the best unit off the server that
 * this overloads, and so on. It is kept if it lowers the overload plus the spend. The weights of
 * lasting overloads grow, and the exchange rate between the two keeps the spend near its limit.
 */
export class ChainSearch implements Improver {
  private readonly overload: Overload;
  /** The overload that one unit of spend is worth. */
  private exchange = 0;
  /** The chain so far: its units, and where each came from. */
  private readonly units = new Int32Array(LONGEST_CHAIN);
  private readonly sources = new Int32Array(LONGEST_CHAIN);
  private length = 0;
  /** The server that the first unit left. */
  private origin = NOWHERE;
  /** The next link. */
  private unit = NOWHERE;
  private server = NOWHERE;
  private readonly hotSlots: Int32Array;

  constructor(
    private readonly search: Search,
    private readonly pricing: Pricing,
  ) {
    this.overload = new Overload(search.layout);
    this.hotSlots = new Int32Array(search.task.problem.slotCount);
  }

  improve(best: Best, stop: number): void {
    const { overload, pricing } = this;
    const { layout, task } = this.search;
    const first = this.firstExchange();
    this.exchange ||= first;
    overload.aimAt(best.aim(CHAIN_AIM));
    while (task.work.isBefore(stop) && !best.isSettled) {
      const meanSpend = pricing.ofPlan(layout) / (layout.moved.size || 1);
      const temperature = CHAIN_TEMPERATURE * this.exchange * meanSpend;
      const round = Math.min(SHORTEST_ROUND + layout.moved.size, LONGEST_ROUND);
      for (let left = round; left > 0; left--) {
        const isPromising =
          this.tryChain(temperature) &&
          best.affords(layout.cost, layout.moves) &&
          overload.isWithin(best.peakBar);
        if (isPromising && best.offer(layout)) overload.aimAt(best.aim(CHAIN_AIM));
        if (this.search.recount) this.recount();
      }
      overload.reweigh();
      pricing.lean(layout, best, EXCHANGE_STEP);
      const step = best.affords(layout.cost, layout.moves) ? 1 / EXCHANGE_STEP : EXCHANGE_STEP;
      const exchange = Math.max(first / EXCHANGE_RANGE, this.exchange * step);
      this.exchange = Math.min(first * EXCHANGE_RANGE, exchange);
    }
  }

  private firstExchange(): number {
    const { layout, task } = this.search;
    const { moved } = layout;
    const units = moved.size > 0 ? moved.members.subarray(0, moved.size) : task.movable.item;
    const load = units.reduce((sum, unit) => sum + task.size[unit], 0);
    const spend = units.reduce((sum, unit) => sum + this.pricing.ofLeaving(unit), 0);
    return (FIRST_EXCHANGE * load) / spend || 1;
  }

  /** Returns whether a chain was kept. */
  private tryChain(temperature: number): boolean {
    const { overload, units, sources } = this;
    const { layout, random } = this.search;
    if (!this.drawFirstLink()) return false;
    let allowed = random.leeway(temperature);
    this.length = 0;
    this.origin = layout.placement[this.unit];
    if (!layout.admits(this.unit, this.server)) allowed -= this.pushArrivalAside();
    while (layout.admits(this.unit, this.server)) {
      const { unit, server } = this;
      const source = layout.placement[unit];
      allowed -= this.link(unit, server);
      if (allowed >= 0) return true;
      const isSourceHotter = this.length > 1 && overload.penalty[source] > overload.penalty[server];
      const crowded = isSourceHotter ? source : server;
      if (this.length === LONGEST_CHAIN || overload.penalty[crowded] === 0) break;
      const isLast = this.length + 1 === LONGEST_CHAIN;
      if (!this.findNextLink(crowded, isLast ? allowed : Infinity)) break;
    }
    while (this.length-- > 0) this.move(units[this.length], sources[this.length]);
    return false;
  }

  private drawFirstLink(): boolean {
    const { layout, random, task } = this.search;
    const { hot } = this.overload;
    task.work.spend(15);
    const draw = random.fraction();
    if (draw < MOVED_START && layout.moved.size > 0) this.unit = layout.moved.draw(random);
    else if (draw < MOVED_START + HOT_START && hot.size > 0) this.drawUnitOn(hot.draw(random));
    else this.drawUnitOn(random.below(task.problem.serverCount));
    if (this.unit === NOWHERE) return false;

    const source = layout.placement[this.unit];
    const home = task.problem.home[this.unit];
    const returns = source !== home && random.fraction() < RETURN_CHANCE;
    this.server = returns ? home : task.receivers[random.below(task.receivers.length)];
    return this.server !== source;
  }

  /**
   * Limits and `apart` groups are taken up by arrivals, so one of those may be in the first link's
   * way. Sends a random one to the origin or home, and returns the change in the score.
   */
  private pushArrivalAside(): number {
    const { layout, random, task } = this.search;
    if (!mayEndOn(task.problem, this.unit, this.server)) return 0;
    const residents = layout.residents[this.server];
    task.work.spend(residents.length);
    const arrivals = residents.filter((unit) => task.problem.home[unit] !== this.server);
    if (arrivals.length === 0) return 0;
    const unit = arrivals[random.below(arrivals.length)];
    const to = layout.admits(unit, this.origin) ? this.origin : task.problem.home[unit];
    return layout.admits(unit, to) ? this.link(unit, to) : 0;
  }

  /** Of a few random units, takes the one that sheds the most load for its spend. */
  private drawUnitOn(server: number): void {
    const { layout, random, task } = this.search;
    const residents = layout.residents[server];
    this.unit = NOWHERE;
    let least = Infinity;
    for (let left = Math.min(residents.length, 1 + random.below(MOST_DRAWS)); left > 0; left--) {
      const unit = residents[random.below(residents.length)];
      const spend = task.problem.home[unit] === server ? this.pricing.ofLeaving(unit) : 0;
      if (this.unit !== NOWHERE && spend >= least * task.size[unit]) continue;
      this.unit = unit;
      least = spend / task.size[unit];
    }
  }

  /**
   * Finds the best move off `server` that changes the score by less than `bar`: to the gap at the
   * chain's start, to a random server, or home.
   */
  private findNextLink(server: number, bar: number): boolean {
    const { overload, pricing, exchange, hotSlots } = this;
    const { layout, random, task } = this.search;
    const { slotCount, load, home } = task.problem;
    const firstCell = server * slotCount;
    const ceiling = overload.ceiling[server];
    let hotCount = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      if (layout.loads[firstCell + slot] > ceiling) hotSlots[hotCount++] = slot;
    }

    const residents = layout.residents[server];
    const count = Math.min(residents.length, MOST_RESIDENTS_TRIED);
    const anywhere = task.receivers[random.below(task.receivers.length)];
    let steps = slotCount + count * (2 + hotCount / 2);
    let least = bar;
    for (let tried = 0, index = random.below(residents.length); tried < count; tried++) {
      if (++index === residents.length) index = 0;
      const unit = residents[index];
      let leaving = -exchange * pricing.of(unit, server);
      for (let hot = 0; hot < hotCount; hot++) {
        const cell = firstCell + hotSlots[hot];
        const excess = layout.loads[cell] - ceiling;
        const shed = load[unit * slotCount + hotSlots[hot]];
        leaving -= overload.weights[cell] * (shed < excess ? shed : excess);
      }
      const leastSpend = exchange * pricing.ofLeaving(unit);
      if (leaving + (home[unit] === server ? leastSpend : 0) >= least) continue;
      if (this.isInChain(unit)) continue;

      for (let option = 0; option < 3; option++) {
        const to = option === 0 ? this.origin : option === 1 ? anywhere : home[unit];
        const leastPaid = to === home[unit] ? leaving : leaving + leastSpend;
        if (to === server || leastPaid >= least) continue;
        steps += 3 + slotCount / 2;
        const added = overload.ofAdding(unit, to);
        // The exact price takes a look-up, which most moves are ruled out without.
        if (leastPaid + added >= least) continue;
        const change = leaving + exchange * pricing.of(unit, to) + added;
        if (change >= least || !layout.admits(unit, to)) continue;
        least = change;
        this.unit = unit;
        this.server = to;
      }
    }
    task.work.spend(steps);
    return least < bar;
  }

  private isInChain(unit: number): boolean {
    for (let link = 0; link < this.length; link++) if (this.units[link] === unit) return true;
    return false;
  }

  private link(unit: number, to: number): number {
    this.units[this.length] = unit;
    this.sources[this.length++] = this.search.layout.placement[unit];
    return this.move(unit, to);
  }

  /** Returns the change in the score. */
  private move(unit: number, to: number): number {
    const { overload, pricing } = this;
    const { layout, task } = this.search;
    const from = layout.placement[unit];
    layout.move(unit, to);
    task.work.spend(12 + 2 * task.problem.slotCount);
    const spend = pricing.of(unit, to) - pricing.of(unit, from);
    return this.exchange * spend + overload.rescore(from) + overload.rescore(to);
  }

  private recount(): void {
    recountLayout(this.search.layout);
    this.overload.recount();
  }
}
