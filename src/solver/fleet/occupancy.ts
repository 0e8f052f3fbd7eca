import type { Site } from '../contract/fleet.js';

/** What the sites on one server take of its resources and its `apart` groups. */
export class Occupancy {
  readonly used = new Map<string, number>();
  /** The names of the sites here, by `apart` group. */
  readonly apart = new Map<string, string[]>();

  add({ name, uses, apart }: Site): void {
    for (const [resource, quantity] of Object.entries(uses ?? {})) {
      this.used.set(resource, (this.used.get(resource) ?? 0) + quantity);
    }
    for (const group of new Set(apart)) {
      const names = this.apart.get(group);
      if (names) names.push(name);
      else this.apart.set(group, [name]);
    }
  }
}

/** The occupancy of every server, by its name. */
export class Occupancies {
  private readonly byServer = new Map<string, Occupancy>();

  constructor(sites: readonly Site[]) {
    for (const site of sites) if (site.uses ?? site.apart) this.of(site.server).add(site);
  }

  of(server: string): Occupancy {
    let occupancy = this.byServer.get(server);
    if (!occupancy) this.byServer.set(server, (occupancy = new Occupancy()));
    return occupancy;
  }
}
