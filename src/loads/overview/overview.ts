import { Injectable } from '@nestjs/common';
import { Fleets } from '../../fleets/fleets.js';
import { readPlacement } from '../../fleets/inventory-reads.js';
import { Database } from '../../platform/database/database.js';
import { NotFoundError } from '../../platform/errors.js';
import type { LoadChoice } from '../load-choice.js';
import { Histories } from './histories.js';
import { LoadedFleet } from './loaded-fleet.js';
import type * as schema from './overview.schema.js';

@Injectable()
export class Overview {
  constructor(
    private readonly database: Database,
    private readonly fleets: Fleets,
    private readonly histories: Histories,
  ) {}

  async utilisation(fleetName: string, choice: LoadChoice): Promise<schema.Utilisation> {
    return (await this.load(fleetName, choice)).utilisation();
  }

  async timeline(fleetName: string, query: schema.TimelineQuery): Promise<schema.Timeline> {
    const fleet = await this.load(fleetName, query);
    const servers = fleet.servers.filter(({ name }) => name === (query.server ?? name));
    if (query.server !== undefined && servers.length === 0) {
      throw new NotFoundError(`The fleet ${fleetName} has no server named ${query.server}.`);
    }
    return fleet.timeline(servers.slice(0, query.limit));
  }

  async hours(fleetName: string, query: schema.HoursQuery): Promise<schema.Hours> {
    const fleet = await this.load(fleetName, query);
    return fleet.hours(fleet.servers.slice(0, query.limit), query.timeZone);
  }

  private async load(fleetName: string, choice: LoadChoice): Promise<LoadedFleet> {
    const { id } = await this.fleets.find(fleetName);
    const [fleet, history] = await Promise.all([
      this.database.readConsistently((tx) => readPlacement(tx, id)),
      this.histories.of(id, choice),
    ]);
    return new LoadedFleet(fleet, history);
  }
}
