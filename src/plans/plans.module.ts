import { Module } from '@nestjs/common';
import { FleetsModule } from '../fleets/fleets.module.js';
import { LoadsModule } from '../loads/loads.module.js';
import { CurvesController } from './curves/curves.controller.js';
import { Curves } from './curves/curves.js';
import { Decisions } from './decisions.js';
import { MoveHistory } from './moves/move-history.js';
import { MoveRecords } from './moves/move-records.js';
import { MovesController } from './moves/moves.controller.js';
import { PlanHistory } from './plan-history.js';
import { PlanRecords } from './plan-records.js';
import { PlanRequests } from './plan-requests.js';
import { PlansController } from './plans.controller.js';
import { Rollbacks } from './rollbacks.js';
import { PlanWorker } from './solving/plan-worker.js';
import { Solves } from './solving/solves.js';

const shared = [Decisions, PlanHistory, PlanRecords, PlanRequests, PlanWorker];

@Module({
  imports: [FleetsModule, LoadsModule],
  controllers: [PlansController, MovesController, CurvesController],
  providers: [...shared, Curves, MoveHistory, MoveRecords, Rollbacks, Solves],
  exports: shared,
})
export class PlansModule {}
