import { Module } from '@nestjs/common';
import { FleetsModule } from '../fleets.module.js';
import { ImportController } from './import.controller.js';
import { Imports } from './imports.js';

@Module({ imports: [FleetsModule], controllers: [ImportController], providers: [Imports] })
export class ImportModule {}
