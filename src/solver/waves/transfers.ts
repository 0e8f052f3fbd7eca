import { loadInSlot } from '../fleet/loads.js';
import type { Recount } from '../fleet/recount.js';

/** The moves that belong into one wave: those of one site, or of one `together` group. */
export interface Transfer {
  from: number;
  to: number;
  /** The moves that have no wave yet, by their place in the plan. */
  waiting: { move: number; load: number | readonly number[] }[];
  /** The load of all its sites in each slot. */
  load: number[];
}

/** The transfers that leave each server, with the heaviest last. */
export function transfersBySource(recount: Recount): Transfer[][] {
  const { fleet, moves, before: loads } = recount;
  const bySource = fleet.servers.map((): Transfer[] => []);
  const byGroup = new Map<string | undefined, Transfer>();
  moves.forEach((bare, move) => {
    const site = recount.siteOf(bare);
    const from = loads.indexOf(site.server);
    const to = loads.indexOf(bare.to);
    const group = site.together === undefined ? undefined : `${from} ${to} ${site.together}`;
    let transfer = byGroup.get(group);
    if (!transfer) {
      transfer = { from, to, waiting: [], load: new Array<number>(loads.slotCount).fill(0) };
      bySource[from].push(transfer);
      if (group !== undefined) byGroup.set(group, transfer);
    }
    const load = loads.loadOf(site);
    transfer.waiting.push({ move, load });
    for (let slot = 0; slot < loads.slotCount; slot++) {
      transfer.load[slot] += loadInSlot(load, slot);
    }
  });
  return bySource.map((transfers) =>
    transfers
      .map((transfer) => ({ transfer, weight: Math.max(...transfer.load) }))
      .sort((first, second) => second.weight - first.weight)
      .map(({ transfer }) => transfer)
      .reverse(),
  );
}
