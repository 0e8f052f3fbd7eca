import type { Fleet, Server, Site } from '../../src/solver/contract/fleet.js';

type SiteSketch = number | number[] | Partial<Site>;

/**
 * A fleet from each server's sites, where a bare number or list is a load. Sites are named after
 * their server unless they say otherwise: a1, a2 and so on. The capacity is 100.
 */
export function fleetOf(
  sitesByServer: Record<string, SiteSketch[]>,
  serverFields: Record<string, Partial<Server>> = {},
): Fleet {
  const entries = Object.entries(sitesByServer);
  return {
    servers: entries.map(([name]) => ({ name, capacity: 100, ...serverFields[name] })),
    sites: entries.flatMap(([server, sketches]) =>
      sketches.map((sketch, index) => ({
        name: `${server}${index + 1}`,
        server,
        ...(typeof sketch === 'number' || Array.isArray(sketch) ? { load: sketch } : sketch),
      })),
    ),
  };
}

export function repeated<Item>(count: number, item: Item): Item[] {
  return new Array<Item>(count).fill(item);
}
