import { Injectable } from '@nestjs/common';
import { effectiveCost } from '../fleets/cost-model.js';
import type { StoredFleet } from '../fleets/fleets.js';
import { readInventory } from '../fleets/inventory-store.js';
import { Database } from '../platform/database/database.js';
import type { Fleet } from '../solver/contract/fleet.js';
import type { Coverage, LoadChoice } from './load-choice.js';

export interface Snapshot {
  /** The fleet file to solve, with measured loads and the cost model's costs filled in. */
  fleet: Fleet;
  /** The names of the sites whose load came from samples. */
  measuredSites: string[];
  coverage: Coverage;
}

@Injectable()
export class Snapshots {
  constructor(private readonly database: Database) {}

  async take(stored: StoredFleet, _choice: LoadChoice, _at: Date): Promise<Snapshot> {
    const fleet = await this.database.readConsistently((tx) => readInventory(tx, stored.id));
    for (const site of fleet.sites) site.cost = effectiveCost(site, stored.settings);
    return { fleet, measuredSites: [], coverage: { measuredSites: 0 } };
  }
}
