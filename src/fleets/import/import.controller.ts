import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { readFleetFile } from '../../formats/fleet-file.js';
import { Database } from '../../platform/database/database.js';
import { Events } from '../../platform/events/events.js';
import { Actor, Endpoint, NameParam } from '../../platform/http/endpoint.js';
import { fleetSchema } from '../../solver/contract/fleet.js';
import { Fleets } from '../fleets.js';
import { readInventory, writeServers, writeSites } from '../inventory-store.js';

const returns = z.object({ servers: z.int(), sites: z.int() });

@ApiTags('Fleets')
@Controller('v1/fleets/:fleet')
export class ImportController {
  constructor(
    private readonly database: Database,
    private readonly events: Events,
    private readonly fleets: Fleets,
  ) {}

  @Post('import')
  @Endpoint('operator', 'Add and update servers and sites from a file', { returns, upload: true })
  import(
    @NameParam('fleet') name: string,
    @Body() file: Buffer | undefined,
    @Actor() actor: string,
  ) {
    const { servers, sites } = readFleetFile(file ?? Buffer.alloc(0));
    return this.fleets.change(name, async (tx, fleet) => {
      await writeServers(tx, fleet.id, servers);
      await writeSites(tx, fleet.id, sites);
      const data = { servers: servers.length, sites: sites.length };
      await this.events.record(tx, { type: 'fleet.imported', actor, fleetId: fleet.id, data });
      return data;
    });
  }

  @Get('export')
  @Endpoint('viewer', 'Export the fleet file', { returns: fleetSchema })
  async export(@NameParam('fleet') name: string) {
    const { id } = await this.fleets.find(name);
    return this.database.readConsistently((tx) => readInventory(tx, id));
  }
}
