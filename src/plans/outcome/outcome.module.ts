import { Module } from '@nestjs/common';
import { PlansModule } from '../plans.module.js';
import { Outcomes } from './outcomes.js';

@Module({ imports: [PlansModule], providers: [Outcomes] })
export class OutcomeModule {}
