import type { Fleet } from '../contract/fleet.js';
import type { Move } from '../contract/plan.js';
import { ServerLoads } from '../fleet/loads.js';
import { movedSites } from '../fleet/moves.js';
import { percent } from '../support/words.js';
import type { MovesDescription } from '../waves/describe-moves.js';

/** Gives each move the sentence that tells an approver why it is in the plan. */
export function withReasons(fleet: Fleet, { moves, servers, peakAfter }: MovesDescription): Move[] {
  const sites = movedSites(fleet, moves);
  const loads = new ServerLoads(fleet);
  const changes = new Map(servers.map((change) => [change.name, change]));

  /** The part of a server's capacity that the site takes in its busiest slot. */
  function shareOf(name: string, server: string): number {
    const site = sites.get(name);
    const load = site ? loads.loadOf(site) : 0;
    const { capacity = 1 } = fleet.servers[loads.indexOf(server)];
    return (typeof load === 'number' ? load : Math.max(...load)) / capacity;
  }

  const heaviestArrival = new Map<string, { site: string; share: number }>();
  for (const { site, to } of moves) {
    const share = shareOf(site, to);
    if (share > (heaviestArrival.get(to)?.share ?? 0)) heaviestArrival.set(to, { site, share });
  }

  function purposeOf(site: string, from: string): string {
    if (fleet.servers[loads.indexOf(from)].state === 'draining') {
      return `Empties ${from}, which is draining.`;
    }
    const { before = 0, after = 0 } = changes.get(from) ?? {};
    const arrival = heaviestArrival.get(from);
    if (arrival && before <= peakAfter) return `Makes room on ${from} for ${arrival.site}.`;
    const share = percent(shareOf(site, from));
    return `Frees ${share} of ${from}, which goes from ${percent(before)} to ${percent(after)}.`;
  }

  return moves.map(({ site, from, to, cost, wave }) => {
    const group = sites.get(site)?.together;
    const company = group === undefined ? '' : ` It moves with its together group ${group}.`;
    return { site, from, to, cost, wave, reason: purposeOf(site, from) + company };
  });
}
