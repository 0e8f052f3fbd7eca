import { setTimeout as sleep } from 'node:timers/promises';
import type { INestApplicationContext } from '@nestjs/common';
import { Fleets } from '../fleets/fleets.js';
import { writeServers, writeSites } from '../fleets/inventory-writes.js';
import { UNSOLVED } from '../plans/lifecycle.js';
import { PlanHistory } from '../plans/plan-history.js';
import { PlanRequests } from '../plans/plan-requests.js';
import { newPlanSchema, type PlanView } from '../plans/plan.schema.js';
import { Database, type Transaction } from '../platform/database/database.js';
import { Events, SYSTEM } from '../platform/events/events.js';
import { generateFleet } from '../solver/index.js';

const NAME = 'demo';
const SAMPLE_DAYS = 14;
const BUDGET_SHARE = 0.03;

/** Hourly samples around each declared load, with a daily rhythm that differs from site to site. */
async function addSamples(tx: Transaction, fleetId: string): Promise<void> {
  await tx.$executeRaw`SELECT setseed(0.5)`;
  await tx.$executeRaw`
    INSERT INTO load_samples (site_id, at, load)
    SELECT id, at, round(((load #>> '{}')::float8 * (0.92 + 0.16 * random())
      * (0.7 + 0.3 * cos(2 * pi() * (extract(hour FROM at) - 11 - id % 9) / 24)))::numeric, 3)
    FROM sites, generate_series(date_trunc('hour', now()) - make_interval(days => ${SAMPLE_DAYS}),
      now(), interval '1 hour') AS at
    WHERE fleet_id = ${fleetId}::uuid AND jsonb_typeof(load) = 'number'`;
}

/** Loads a generated fleet and has the worker plan it, unless the database has ever held a fleet. */
export async function loadDemo(app: INestApplicationContext): Promise<PlanView | undefined> {
  if ((await app.get(Database).fleet.count()) > 0) return undefined;

  const { servers, sites } = generateFleet({ sites: 400, servers: 12, seed: 1, rules: true });
  const fleets = app.get(Fleets);
  await fleets.create({ name: NAME, allowSelfApproval: true, costUnit: 'minutes' }, SYSTEM);
  await fleets.change(NAME, async (tx, { id: fleetId }) => {
    await writeServers(tx, fleetId, servers);
    await writeSites(tx, fleetId, sites);
    await addSamples(tx, fleetId);
    await app.get(Events).record(tx, { type: 'fleet.demo_loaded', actor: SYSTEM, fleetId });
  });

  const budget = Math.round(BUDGET_SHARE * sites.reduce((sum, site) => sum + (site.cost ?? 1), 0));
  const request = newPlanSchema.parse({ budget });
  const id = await app.get(PlanRequests).request(NAME, request, { requestedBy: 'admin' });
  for (;;) {
    const plan = await app.get(PlanHistory).get(id);
    if (!UNSOLVED.includes(plan.status)) return plan;
    await sleep(100);
  }
}
