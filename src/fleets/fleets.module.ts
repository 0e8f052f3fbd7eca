import { Module } from '@nestjs/common';
import { FleetsController } from './fleets.controller.js';
import { Fleets } from './fleets.js';
import { ServersController } from './servers.controller.js';
import { Servers } from './servers.js';
import { SitesController } from './sites.controller.js';
import { Sites } from './sites.js';

@Module({
  controllers: [FleetsController, ServersController, SitesController],
  providers: [Fleets, Servers, Sites],
  exports: [Fleets, Sites],
})
export class FleetsModule {}
