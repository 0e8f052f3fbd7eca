import type { Fleet } from '../contract/fleet.js';
import type { BareMove, Plan, Wave } from '../contract/plan.js';
import { Recount } from '../fleet/recount.js';
import { totalCost } from '../support/sums.js';
import { type WaveLimits, WaveScheduler } from './scheduler.js';
import { transfersBySource } from './transfers.js';

/** Lets a server reach its final load, although running sums drift in their last digits. */
const CEILING_SLACK = 1 + 1e-9;

export interface MovesDescription<Described extends BareMove = BareMove> extends Pick<
  Plan,
  'peakBefore' | 'peakAfter' | 'cost' | 'servers' | 'waves'
> {
  /** In the order of their waves. */
  moves: (Described & { wave: number })[];
}

/**
 * Counts what the moves do to the fleet, and orders them into waves. It checks no rules: the sites
 * and servers only have to exist.
 */
export function describeMoves<Described extends BareMove>(
  fleet: Fleet,
  moves: readonly Described[],
  limits: WaveLimits,
): MovesDescription<Described> {
  return describeRecount(new Recount(fleet, moves), limits);
}

export function describeRecount<Described extends BareMove>(
  recount: Recount<Described>,
  limits: WaveLimits,
): MovesDescription<Described> {
  const { fleet, moves, before: loads, after: finalLoads } = recount;
  const peakBefore = loads.peak();
  const peakAfter = finalLoads.peak();
  const servers = fleet.servers.map(({ name }, server) => ({
    name,
    before: loads.utilisation(server),
    after: finalLoads.utilisation(server),
  }));
  const ceilings = servers.map(
    ({ before, after }) => Math.min(peakAfter, Math.max(before, after)) * CEILING_SLACK,
  );

  const queues = transfersBySource(recount);
  const waves: Wave[] = [];
  const ordered: MovesDescription<Described>['moves'] = [];
  for (const wave of new WaveScheduler(loads.copy(), queues, ceilings, limits).waves()) {
    const number = waves.length + 1;
    const members = wave.moves.map((place) => ({ ...moves[place], wave: number }));
    for (const member of members) ordered.push(member);
    waves.push({
      number,
      moveCount: members.length,
      cost: totalCost(members),
      peakAfter: ordered.length === moves.length ? peakAfter : wave.peakAfter,
    });
  }
  servers.sort((first, second) => second.before - first.before);
  return { peakBefore, peakAfter, cost: totalCost(moves), moves: ordered, waves, servers };
}
