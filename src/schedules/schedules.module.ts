import { Module } from '@nestjs/common';
import { FleetsModule } from '../fleets/fleets.module.js';
import { PlansModule } from '../plans/plans.module.js';
import { NightlyPolicy } from './nightly-policy.js';
import { ScheduleClock } from './schedule-clock.js';
import { ScheduleRuns } from './schedule-runs.js';
import { SchedulesController } from './schedules.controller.js';
import { Schedules } from './schedules.js';

@Module({
  imports: [FleetsModule, PlansModule],
  controllers: [SchedulesController],
  providers: [NightlyPolicy, ScheduleClock, ScheduleRuns, Schedules],
})
export class SchedulesModule {}
