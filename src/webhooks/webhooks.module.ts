import { Module } from '@nestjs/common';
import { Deliveries } from './deliveries.js';
import { Outbox } from './outbox.js';
import { Sender } from './sender.js';
import { WebhooksController } from './webhooks.controller.js';
import { Webhooks } from './webhooks.js';

@Module({ controllers: [WebhooksController], providers: [Deliveries, Outbox, Sender, Webhooks] })
export class WebhooksModule {}
