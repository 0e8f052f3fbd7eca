import { Module } from '@nestjs/common';
import { PlansModule } from '../plans.module.js';
import { RunbookController } from './runbook.controller.js';
import { Runbooks } from './runbooks.js';

@Module({ imports: [PlansModule], controllers: [RunbookController], providers: [Runbooks] })
export class RunbookModule {}
