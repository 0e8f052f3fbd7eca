import { Module } from '@nestjs/common';
import { FleetsModule } from '../fleets.module.js';
import { ImportController } from './import.controller.js';

@Module({ imports: [FleetsModule], controllers: [ImportController] })
export class ImportModule {}
