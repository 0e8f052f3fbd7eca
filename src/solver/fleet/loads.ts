import type { Fleet, Site } from '../contract/fleet.js';

type Load = number | readonly number[];

export function loadInSlot(load: Load, slot: number): number {
  return typeof load === 'number' ? load : load[slot];
}

function slotCountOf(sites: readonly Site[]): number {
  for (const { load } of sites) if (Array.isArray(load)) return load.length;
  return 1;
}

function medianLoad(sites: readonly Site[], slotCount: number): number[] {
  const loads = sites.map((site) => site.load).filter((load) => load !== undefined);
  return Array.from({ length: slotCount }, (_, slot) => {
    if (loads.length === 0) return 0;
    const sorted = Float64Array.from(loads, (load) => loadInSlot(load, slot)).sort();
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  });
}

/** The load of every server in every slot, counted from the fleet file alone. */
export class ServerLoads {
  readonly slotCount: number;
  private readonly indexByName: Map<string, number>;
  private readonly totals: Float64Array;
  private median?: number[];

  /** @param destinations Where to count the sites that have moved, by their names. */
  constructor(
    private readonly fleet: Fleet,
    destinations?: ReadonlyMap<string, string>,
  ) {
    this.slotCount = slotCountOf(fleet.sites);
    this.indexByName = new Map(fleet.servers.map(({ name }, server) => [name, server]));
    this.totals = new Float64Array(fleet.servers.length * this.slotCount);
    for (const site of fleet.sites) {
      this.add(this.indexOf(destinations?.get(site.name) ?? site.server), this.loadOf(site));
    }
  }

  indexOf(serverName: string): number {
    const server = this.indexByName.get(serverName);
    if (server === undefined) throw new Error(`there is no server "${serverName}"`);
    return server;
  }

  /** A site without a load counts at the fleet's median. */
  loadOf(site: Site): Load {
    return site.load ?? (this.median ??= medianLoad(this.fleet.sites, this.slotCount));
  }

  add(server: number, load: Load, factor = 1): void {
    for (let slot = 0; slot < this.slotCount; slot++) {
      this.totals[server * this.slotCount + slot] += factor * loadInSlot(load, slot);
    }
  }

  /** The server's utilisation in its busiest slot, if it also carried `extra`. */
  utilisation(server: number, extra: Load = 0): number {
    let highest = 0;
    for (let slot = 0; slot < this.slotCount; slot++) {
      const total = this.totals[server * this.slotCount + slot] + loadInSlot(extra, slot);
      if (total > highest) highest = total;
    }
    return highest / (this.fleet.servers[server].capacity ?? 1);
  }

  utilisations(): number[] {
    return this.fleet.servers.map((_, server) => this.utilisation(server));
  }

  peak(): number {
    return this.utilisations().reduce((peak, utilisation) => Math.max(peak, utilisation), 0);
  }
}

/** Each server's utilisation in its busiest slot, in the order of `fleet.servers`. */
export function utilisationsOf(fleet: Fleet): number[] {
  return new ServerLoads(fleet).utilisations();
}

/** The highest utilisation of any server in any slot. */
export function peakOf(fleet: Fleet): number {
  return new ServerLoads(fleet).peak();
}
