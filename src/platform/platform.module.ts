import { Module, type DynamicModule } from '@nestjs/common';
import { Database } from './database/database.js';
import { EventsController } from './events/events.controller.js';
import { Events } from './events/events.js';
import { HealthController } from './health.controller.js';
import { Jobs } from './queue/jobs.js';
import { Settings } from './settings.js';

@Module({})
export class PlatformModule {
  static with(settings: Settings): DynamicModule {
    return {
      module: PlatformModule,
      global: true,
      controllers: [HealthController, EventsController],
      providers: [{ provide: Settings, useValue: settings }, Database, Events, Jobs],
      exports: [Settings, Database, Events, Jobs],
    };
  }
}
