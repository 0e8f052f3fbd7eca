-- CreateEnum
CREATE TYPE "role" AS ENUM ('viewer', 'operator', 'approver', 'admin');

-- CreateEnum
CREATE TYPE "server_state" AS ENUM ('active', 'cordoned', 'draining');

-- CreateEnum
CREATE TYPE "plan_status" AS ENUM ('queued', 'solving', 'proposed', 'approved', 'running', 'completed', 'rolled_back', 'no_change', 'infeasible', 'failed', 'rejected', 'stale', 'superseded', 'halted', 'cancelled');

-- CreateEnum
CREATE TYPE "move_status" AS ENUM ('pending', 'running', 'completed', 'failed');

-- CreateEnum
CREATE TYPE "curve_status" AS ENUM ('queued', 'solving', 'completed', 'infeasible', 'failed', 'cancelled');

-- CreateEnum
CREATE TYPE "delivery_status" AS ENUM ('pending', 'delivered', 'failed');

-- CreateTable
CREATE TABLE "users" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "role" "role" NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "tokens" (
    "id" UUID NOT NULL,
    "user_id" UUID NOT NULL,
    "hash" TEXT NOT NULL,
    "label" TEXT,
    "from_start" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "tokens_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "fleets" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "settings" JSONB NOT NULL,
    "server_count" INTEGER NOT NULL DEFAULT 0,
    "site_count" INTEGER NOT NULL DEFAULT 0,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "deleted_at" TIMESTAMPTZ(3),

    CONSTRAINT "fleets_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "servers" (
    "id" SERIAL NOT NULL,
    "fleet_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "capacity" DOUBLE PRECISION NOT NULL,
    "state" "server_state" NOT NULL,
    "limits" JSONB,
    "labels" JSONB,

    CONSTRAINT "servers_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sites" (
    "id" SERIAL NOT NULL,
    "fleet_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "server_id" INTEGER NOT NULL,
    "load" JSONB,
    "cost" DOUBLE PRECISION,
    "cost_to" JSONB,
    "uses" JSONB,
    "requires" JSONB,
    "pinned" BOOLEAN NOT NULL,
    "allowed_servers" JSONB,
    "apart" JSONB,
    "together" TEXT,
    "aliases" JSONB,
    "moved_at" TIMESTAMPTZ(3),

    CONSTRAINT "sites_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sample_blocks" (
    "site_id" INTEGER NOT NULL,
    "first_at" TIMESTAMPTZ(3) NOT NULL,
    "last_at" TIMESTAMPTZ(3) NOT NULL,
    "times" DOUBLE PRECISION[],
    "loads" DOUBLE PRECISION[],

    CONSTRAINT "sample_blocks_pkey" PRIMARY KEY ("site_id","first_at")
);

-- CreateTable
CREATE TABLE "load_batches" (
    "fleet_id" UUID NOT NULL,
    "digest" TEXT NOT NULL,
    "head" TEXT NOT NULL,
    "bytes" DOUBLE PRECISION NOT NULL,
    "metric" TEXT NOT NULL,
    "bucket_seconds" INTEGER NOT NULL,
    "first_at" TIMESTAMPTZ(3) NOT NULL,
    "last_at" TIMESTAMPTZ(3) NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "load_batches_pkey" PRIMARY KEY ("fleet_id","digest")
);

-- CreateTable
CREATE TABLE "load_sources" (
    "fleet_id" UUID NOT NULL,
    "url" TEXT NOT NULL,
    "query" TEXT NOT NULL,
    "site_label" TEXT NOT NULL,
    "credentials" JSONB,
    "step_seconds" INTEGER NOT NULL,
    "interval_seconds" INTEGER NOT NULL,
    "next_pull_at" TIMESTAMPTZ(3) NOT NULL,
    "pulled_until" TIMESTAMPTZ(3) NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "last_pull_at" TIMESTAMPTZ(3),
    "last_error" TEXT,
    "last_result" JSONB,

    CONSTRAINT "load_sources_pkey" PRIMARY KEY ("fleet_id")
);

-- CreateTable
CREATE TABLE "plans" (
    "id" UUID NOT NULL,
    "sequence" SERIAL NOT NULL,
    "fleet_id" UUID NOT NULL,
    "status" "plan_status" NOT NULL,
    "status_reason" TEXT,
    "request" JSONB NOT NULL,
    "requested_by" TEXT NOT NULL,
    "schedule" TEXT,
    "schedule_author" TEXT,
    "idempotency_key" TEXT,
    "request_digest" TEXT,
    "rollback_of" UUID,
    "allowances" JSONB,
    "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "attempt" INTEGER NOT NULL DEFAULT 0,
    "heartbeat_at" TIMESTAMPTZ(3),
    "figures" JSONB,
    "breakdown" JSON,
    "move_counts" JSON NOT NULL DEFAULT '{"pending": 0, "running": 0, "completed": 0, "failed": 0}',
    "outcome" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "completed_at" TIMESTAMPTZ(3),

    CONSTRAINT "plans_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "plan_snapshots" (
    "plan_id" UUID NOT NULL,
    "fleet_file" BYTEA NOT NULL,
    "measured_sites" BYTEA NOT NULL,
    "coverage" JSONB NOT NULL,

    CONSTRAINT "plan_snapshots_pkey" PRIMARY KEY ("plan_id")
);

-- CreateTable
CREATE TABLE "moves" (
    "plan_id" UUID NOT NULL,
    "number" INTEGER NOT NULL,
    "wave" INTEGER NOT NULL,
    "site" TEXT NOT NULL,
    "from_server" TEXT NOT NULL,
    "to_server" TEXT NOT NULL,
    "cost" DOUBLE PRECISION NOT NULL,
    "reason" TEXT NOT NULL,
    "status" "move_status" NOT NULL DEFAULT 'pending',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "recorded_by" TEXT,
    "runner" TEXT,
    "comment" TEXT,
    "output" TEXT,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "moves_pkey" PRIMARY KEY ("plan_id","number")
);

-- CreateTable
CREATE TABLE "approvals" (
    "plan_id" UUID NOT NULL,
    "approver" TEXT NOT NULL,
    "comment" TEXT,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "approvals_pkey" PRIMARY KEY ("plan_id","approver")
);

-- CreateTable
CREATE TABLE "curves" (
    "id" UUID NOT NULL,
    "fleet_id" UUID NOT NULL,
    "status" "curve_status" NOT NULL,
    "status_reason" TEXT,
    "request" JSONB NOT NULL,
    "requested_by" TEXT NOT NULL,
    "progress" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "attempt" INTEGER NOT NULL DEFAULT 0,
    "heartbeat_at" TIMESTAMPTZ(3),
    "result" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "curves_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "events" (
    "id" BIGSERIAL NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "type" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "fleet_id" UUID,
    "plan_id" UUID,
    "data" JSONB NOT NULL,

    CONSTRAINT "events_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "schedules" (
    "id" UUID NOT NULL,
    "fleet_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "cron" TEXT NOT NULL,
    "time_zone" TEXT NOT NULL,
    "request" JSONB NOT NULL,
    "policy" JSONB NOT NULL,
    "author" TEXT NOT NULL,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "next_run_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "schedules_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "schedule_runs" (
    "id" SERIAL NOT NULL,
    "schedule_id" UUID NOT NULL,
    "tick_at" TIMESTAMPTZ(3),
    "started_by" TEXT NOT NULL,
    "outcome" TEXT NOT NULL,
    "reason" TEXT,
    "plan_id" UUID,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "schedule_runs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhooks" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "secret" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "event_types" TEXT[],
    "fleet_id" UUID,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "paused_reason" TEXT,
    "previous_secret" TEXT,
    "rotated_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhooks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "webhook_deliveries" (
    "id" UUID NOT NULL,
    "webhook_id" UUID NOT NULL,
    "event_id" BIGINT NOT NULL,
    "body" TEXT NOT NULL,
    "status" "delivery_status" NOT NULL DEFAULT 'pending',
    "attempts" JSONB NOT NULL DEFAULT '[]',
    "next_attempt_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "users_name_key" ON "users"("name");

-- CreateIndex
CREATE UNIQUE INDEX "tokens_hash_key" ON "tokens"("hash");

-- CreateIndex
CREATE INDEX "tokens_user_id_idx" ON "tokens"("user_id");

-- CreateIndex
CREATE UNIQUE INDEX "servers_fleet_id_name_key" ON "servers"("fleet_id", "name");

-- CreateIndex
CREATE INDEX "sites_server_id_idx" ON "sites"("server_id");

-- CreateIndex
CREATE UNIQUE INDEX "sites_fleet_id_name_key" ON "sites"("fleet_id", "name");

-- CreateIndex
CREATE INDEX "load_batches_fleet_id_head_idx" ON "load_batches"("fleet_id", "head");

-- CreateIndex
CREATE UNIQUE INDEX "plans_sequence_key" ON "plans"("sequence");

-- CreateIndex
CREATE INDEX "plans_fleet_id_sequence_idx" ON "plans"("fleet_id", "sequence");

-- CreateIndex
CREATE INDEX "plans_status_idx" ON "plans"("status");

-- CreateIndex
CREATE INDEX "plans_rollback_of_idx" ON "plans"("rollback_of");

-- CreateIndex
CREATE UNIQUE INDEX "plans_fleet_id_requested_by_idempotency_key_key" ON "plans"("fleet_id", "requested_by", "idempotency_key");

-- CreateIndex
CREATE INDEX "curves_status_idx" ON "curves"("status");

-- CreateIndex
CREATE INDEX "events_plan_id_id_idx" ON "events"("plan_id", "id");

-- CreateIndex
CREATE INDEX "events_fleet_id_id_idx" ON "events"("fleet_id", "id");

-- CreateIndex
CREATE UNIQUE INDEX "schedules_fleet_id_name_key" ON "schedules"("fleet_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "schedule_runs_plan_id_key" ON "schedule_runs"("plan_id");

-- CreateIndex
CREATE INDEX "schedule_runs_schedule_id_id_idx" ON "schedule_runs"("schedule_id", "id");

-- CreateIndex
CREATE UNIQUE INDEX "schedule_runs_schedule_id_tick_at_key" ON "schedule_runs"("schedule_id", "tick_at");

-- CreateIndex
CREATE UNIQUE INDEX "webhooks_name_key" ON "webhooks"("name");

-- CreateIndex
CREATE INDEX "webhook_deliveries_due" ON "webhook_deliveries"("status", "webhook_id", "next_attempt_at", "event_id");

-- CreateIndex
CREATE UNIQUE INDEX "webhook_deliveries_webhook_id_event_id_key" ON "webhook_deliveries"("webhook_id", "event_id");

-- AddForeignKey
ALTER TABLE "tokens" ADD CONSTRAINT "tokens_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "servers" ADD CONSTRAINT "servers_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sites" ADD CONSTRAINT "sites_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sites" ADD CONSTRAINT "sites_server_id_fkey" FOREIGN KEY ("server_id") REFERENCES "servers"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sample_blocks" ADD CONSTRAINT "sample_blocks_site_id_fkey" FOREIGN KEY ("site_id") REFERENCES "sites"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "load_batches" ADD CONSTRAINT "load_batches_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "load_sources" ADD CONSTRAINT "load_sources_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "plans" ADD CONSTRAINT "plans_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "plans" ADD CONSTRAINT "plans_rollback_of_fkey" FOREIGN KEY ("rollback_of") REFERENCES "plans"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "plan_snapshots" ADD CONSTRAINT "plan_snapshots_plan_id_fkey" FOREIGN KEY ("plan_id") REFERENCES "plans"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "moves" ADD CONSTRAINT "moves_plan_id_fkey" FOREIGN KEY ("plan_id") REFERENCES "plans"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "approvals" ADD CONSTRAINT "approvals_plan_id_fkey" FOREIGN KEY ("plan_id") REFERENCES "plans"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "curves" ADD CONSTRAINT "curves_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "events" ADD CONSTRAINT "events_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "events" ADD CONSTRAINT "events_plan_id_fkey" FOREIGN KEY ("plan_id") REFERENCES "plans"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "schedules" ADD CONSTRAINT "schedules_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "schedule_runs" ADD CONSTRAINT "schedule_runs_schedule_id_fkey" FOREIGN KEY ("schedule_id") REFERENCES "schedules"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "schedule_runs" ADD CONSTRAINT "schedule_runs_plan_id_fkey" FOREIGN KEY ("plan_id") REFERENCES "plans"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_fleet_id_fkey" FOREIGN KEY ("fleet_id") REFERENCES "fleets"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_fkey" FOREIGN KEY ("webhook_id") REFERENCES "webhooks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_event_id_fkey" FOREIGN KEY ("event_id") REFERENCES "events"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
