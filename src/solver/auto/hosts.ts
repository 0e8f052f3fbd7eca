import { moveCost } from '../model/measure.js';
import type { Eviction } from './eviction.js';
import { NOWHERE } from './layout.js';
import type { Pricing } from './pricing.js';
import { RoomIndex } from './room-index.js';
import type { Search } from './search.js';

/** After this many refusals in a row, the walk through the servers takes longer strides. */
const NEAREST_FITS_TRIED = 64;
const ROOMIEST_HOSTS_TRIED = 6;
const RANDOM_HOSTS_TRIED = 4;

/** Finds the server for a unit that has been lifted, with every server to stay within a peak. */
export class Hosts {
  readonly rooms: RoomIndex;
  private best = NOWHERE;
  private least = Infinity;

  constructor(
    private readonly search: Search,
    private readonly pricing: Pricing,
    private readonly eviction: Eviction,
  ) {
    this.rooms = new RoomIndex(search.layout);
  }

  /** Where `unit` fits as it is; else where room is cheapest; else where it overshoots least. */
  serverFor(unit: number): number {
    this.best = NOWHERE;
    this.least = Infinity;
    this.findFit(unit);
    if (this.best === NOWHERE) this.findRoom(unit);
    return this.best;
  }

  /** Of the cheapest servers that fit the unit, the one with the least room. */
  private findFit(unit: number): void {
    const { problem, size } = this.search.task;
    this.tryFit(unit, problem.home[unit]);
    const prices = problem.costTo[unit];
    if (prices) for (const server of prices.keys()) this.tryFit(unit, server);

    const { servers } = this.rooms;
    const first = this.rooms.firstWith(size[unit]);
    for (let rank = first; rank < servers.length && this.least > problem.cost[unit]; rank++) {
      this.tryFit(unit, servers[rank]);
      if (rank >= first + NEAREST_FITS_TRIED) rank += (servers.length - rank) >> 4;
    }
    // A server with less room may still fit a unit that peaks in another slot.
    const last = problem.slotCount > 1 ? Math.max(0, first - NEAREST_FITS_TRIED) : first;
    for (let rank = first - 1; rank >= last && this.best === NOWHERE; rank--) {
      this.tryFit(unit, servers[rank]);
    }
    const allowed = problem.allowed[unit];
    if (this.best === NOWHERE && allowed && allowed.size <= NEAREST_FITS_TRIED) {
      for (const server of allowed) this.tryFit(unit, server);
    }
  }

  private tryFit(unit: number, server: number): void {
    const { layout, task } = this.search;
    task.work.spend(3 + task.problem.slotCount / 2);
    const cost = moveCost(task.problem, unit, server);
    if (cost >= this.least || layout.utilisationWith(unit, server) > this.rooms.peak) return;
    if (!layout.admits(unit, server)) return;
    this.best = server;
    this.least = cost;
  }

  private findRoom(unit: number): void {
    const { layout, random, task } = this.search;
    const { servers } = this.rooms;
    const home = task.problem.home[unit];
    const candidates = layout.admits(unit, home) ? [home] : [];
    let rank = servers.length;
    while (--rank >= 0 && candidates.length <= ROOMIEST_HOSTS_TRIED) {
      if (servers[rank] !== home && layout.admits(unit, servers[rank])) {
        candidates.push(servers[rank]);
      }
    }
    task.work.spend(2 * (servers.length - rank));
    for (let tried = 0; tried < Math.min(RANDOM_HOSTS_TRIED, rank + 1); tried++) {
      const server = servers[random.below(rank + 1)];
      if (layout.admits(unit, server)) candidates.push(server);
    }

    for (const server of candidates) this.tryRoom(unit, server);
    if (this.best !== NOWHERE || candidates.length === 0) return;
    const utilisations = candidates.map((server) => layout.utilisationWith(unit, server));
    this.best = candidates[utilisations.indexOf(Math.min(...utilisations))];
  }

  private tryRoom(unit: number, server: number): void {
    const { layout, task } = this.search;
    const { slotCount, load, capacity } = task.problem;
    let busiest = 0;
    let most = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      const sum = layout.loads[server * slotCount + slot] + load[unit * slotCount + slot];
      if (sum <= most) continue;
      busiest = slot;
      most = sum;
    }
    const excess = Math.max(0, most - this.rooms.peak * capacity[server]);
    const spend = this.pricing.of(unit, server);
    const bar = this.least - spend;
    if (bar <= 0) return;
    const price = this.eviction.estimate(server, busiest, excess, task.size[unit], bar);
    if (price >= bar) return;
    this.best = server;
    this.least = spend + price;
  }
}
