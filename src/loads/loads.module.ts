import { Module } from '@nestjs/common';
import { FleetsModule } from '../fleets/fleets.module.js';
import { Histories } from './overview/histories.js';
import { MeasuredSites } from './overview/measured-sites.js';
import { OverviewController } from './overview/overview.controller.js';
import { Overview } from './overview/overview.js';
import { Retention } from './retention.js';
import { Snapshots } from './snapshots.js';
import { Pulls } from './source/pulls.js';
import { SourceController } from './source/source.controller.js';
import { Sources } from './source/sources.js';
import { LoadsController } from './uploads/loads.controller.js';
import { Loads } from './uploads/loads.js';
import { LogBatches } from './uploads/log-batches.js';

@Module({
  imports: [FleetsModule],
  controllers: [LoadsController, OverviewController, SourceController],
  providers: [
    Histories,
    Loads,
    LogBatches,
    MeasuredSites,
    Overview,
    Pulls,
    Retention,
    Snapshots,
    Sources,
  ],
  exports: [Snapshots],
})
export class LoadsModule {}
