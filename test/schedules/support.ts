import { eventually } from '../support/processes.js';

/** Never due while a test runs: about half a year away. */
export const RARELY = `0 2 1 ${((new Date().getUTCMonth() + 6) % 12) + 1} *`;

/** Adds a schedule to a fleet, and returns its path. */
export async function addSchedule(api, fleet, body = {}, name = 'nightly') {
  const path = `${fleet}/schedules/${name}`;
  await api.ok('PUT', path, { cron: RARELY, timeZone: 'UTC', request: { budget: 3 }, ...body });
  return path;
}

/** Waits until the schedule has this many runs and the newest has ended, and returns that one. */
export function endedRun(api, schedule, count) {
  return eventually(async () => {
    const runs = await api.all(`${schedule}/runs`);
    return runs.length >= count && runs[0].outcome !== 'planning' && runs[0];
  }, `run ${count} to end`);
}

export async function runNow(api, schedule) {
  await api.post(`${schedule}/run`);
  return endedRun(api, schedule, 1);
}

/** Puts the schedule where it would be had the service been down since that tick. Gives its id. */
export async function missSince(stack, schedule, tick) {
  const [{ id }] = await stack.sql(
    `UPDATE schedules SET next_run_at = $1
     WHERE fleet_id = (SELECT id FROM fleets WHERE name = $2) AND name = $3 RETURNING id`,
    [tick, schedule.split('/')[3], schedule.split('/')[5]],
  );
  return id;
}
