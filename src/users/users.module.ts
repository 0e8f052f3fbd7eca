import { Module } from '@nestjs/common';
import { Authentication } from './authentication.js';
import { Tokens } from './tokens.js';
import { UsersController } from './users.controller.js';
import { Users } from './users.js';

@Module({ controllers: [UsersController], providers: [Authentication, Tokens, Users] })
export class UsersModule {}
