import type { Problem } from '../../model/problem.js';
import { sumOf } from '../../support/sums.js';
import { sitesByCostPerLoad } from '../plain-fleet.js';
import { nearlyFittingRemoval } from './approximate-knapsack.js';
import { cheapestRemoval, type Removal } from './exact-knapsack.js';

/** The steps that exact knapsacks may take per guess: a shared part, and a part per site. */
const SHARED_STEPS = 1_000_000;
const STEPS_PER_SITE = 6;
/** A server that only has to fit may end at 1.5 guesses, so its knapsack needs no finer ε. */
const FIT_EPSILON = 0.05;
const NO_REMOVAL: Removal = { sites: [], cost: 0 };

/** Steps 1 to 4 of PARTITION with §3.2's costs, for any guess of the optimal load. */
export class RemovalPlanner {
  /** Sites are renumbered by server and rising cost per load, so that memory is read in order. */
  private readonly originalSite: Int32Array;
  private readonly load: Float64Array;
  private readonly cost: Float64Array;
  private readonly servers: Int32Array[];

  constructor(
    problem: Problem,
    private readonly epsilon: number,
  ) {
    this.originalSite = new Int32Array(problem.unitCount);
    this.load = new Float64Array(problem.unitCount);
    this.cost = new Float64Array(problem.unitCount);
    let next = 0;
    this.servers = sitesByCostPerLoad(problem, problem.cost).map((sites) =>
      sites.map((site) => {
        this.originalSite[next] = site;
        this.load[next] = problem.load[site];
        this.cost[next] = problem.cost[site];
        return next++;
      }),
    );
  }

  /** Lemma 7: these cost no more than any plan that reaches the guess. Undefined if none can. */
  sitesToRemove(guess: number, checkTime: () => void): number[] | undefined {
    const { servers } = this;
    let largeCount = 0;
    for (let site = 0; site < this.load.length; site++) {
      if (this.load[site] > guess / 2) largeCount++;
    }
    if (largeCount > servers.length) return undefined;
    const fitEpsilon = Math.max(this.epsilon, FIT_EPSILON);
    const removals = servers.map((sites) => this.shrink(sites, guess, fitEpsilon, checkTime));

    // The servers with the least c = a − b host one large site each, and the others only fit.
    // A quick bound on c rules most servers out, which spares them the knapsack for a.
    const candidates = (largeCount > 0 ? servers : [])
      .map((sites, server) => ({
        server,
        least: this.leastToHost(sites, guess) - removals[server].cost,
      }))
      .sort((first, second) => first.least - second.least);
    const hosts: { server: number; removal: Removal; extra: number }[] = [];
    let extraToBeat = -Infinity;
    for (const { server, least } of candidates) {
      if (hosts.length >= largeCount && least >= extraToBeat) break;
      const removal = this.toHost(servers[server], guess, checkTime);
      const extra = removal.cost - removals[server].cost;
      if (hosts.push({ server, removal, extra }) <= largeCount) {
        extraToBeat = Math.max(extraToBeat, extra);
      }
    }
    hosts.sort((first, second) => first.extra - second.extra);
    for (const { server, removal } of hosts.slice(0, largeCount)) removals[server] = removal;
    return removals.flatMap(({ sites }) => sites.map((site) => this.originalSite[site]));
  }

  /** a: keeps the dearest large site, and half a guess of small ones. */
  private toHost(sites: Int32Array, guess: number, checkTime: () => void): Removal {
    const { load, cost } = this;
    const small = sites.filter((site) => load[site] <= guess / 2);
    const removal = this.shrink(small, guess / 2, 2 * this.epsilon, checkTime);
    const extraLarge = [...sites.filter((site) => load[site] > guess / 2)]
      .sort((first, second) => cost[second] - cost[first] || load[first] - load[second])
      .slice(1);
    return {
      sites: removal.sites.concat(extraLarge),
      cost: removal.cost + sumOf(extraLarge.map((site) => cost[site])),
    };
  }

  /** A lower bound on a: what the small sites' part would cost if sites could be cut. */
  private leastToHost(sites: Int32Array, guess: number): number {
    const { load, cost } = this;
    let room = guess / 2;
    let least = 0;
    for (let place = sites.length - 1; place >= 0; place--) {
      const site = sites[place];
      if (load[site] > guess / 2) continue;
      const kept = Math.min(room, load[site]);
      least += cost[site] * (1 - kept / load[site]);
      room -= kept;
    }
    return least;
  }

  /** The knapsack behind both a and b: exact where that is cheap, and approximate where not. */
  private shrink(sites: Int32Array, room: number, epsilon: number, checkTime: () => void): Removal {
    const { load, cost } = this;
    let total = 0;
    for (let place = 0; place < sites.length; place++) total += load[sites[place]];
    if (total <= room) return NO_REMOVAL;
    const steps = SHARED_STEPS / this.servers.length + STEPS_PER_SITE * sites.length;
    return (
      cheapestRemoval({ sites, load, cost }, room, steps) ??
      cheapestRemoval({ sites, load, cost }, room, steps, epsilon * room) ??
      nearlyFittingRemoval({ sites, load, cost }, room, epsilon, checkTime)
    );
  }
}
