import { spawnSync } from 'node:child_process';
import { addSchedule, runNow } from '../schedules/support.js';
import { Api } from '../support/api.js';
import { describeWith } from '../support/processes.js';
import { lopsidedFleet } from '../support/sample-fleets.js';
import { Stack } from '../support/stack.js';

const stack = new Stack();
beforeAll(async () => (await stack.prepare()).serve('api'));
afterAll(() => stack.stop());

const nameOf = (fleet) => fleet.split('/').at(-1);

async function valueOf(series) {
  const lines = (await stack.admin.get('/metrics')).split('\n');
  const line = lines.find((candidate) => candidate.startsWith(`${series} `));
  return line && Number(line.slice(series.length));
}

test('metrics need a token, and a viewer is enough', async () => {
  expect((await new Api(stack.admin.url).call('GET', '/metrics')).status).toBe(401);
  const answer = await (await stack.admin.createUser('viewer')).call('GET', '/metrics');
  expect(answer.status).toBe(200);
  expect(answer.headers.get('content-type')).toMatch(/^text\/plain; version=0\.0\.4/);
});

test("a fleet's peak is the fleet page's at the latest loads, from every source of load", async () => {
  const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();
  const fleet = await stack.admin.createFleet({
    servers: [{ name: 'a', capacity: 200 }, { name: 'b', capacity: 500 }, { name: 'empty' }],
    sites: [
      { name: 'sampled', server: 'a', load: 1 },
      { name: 'stopped', server: 'a', load: 7 },
      { name: 'slots', server: 'a', load: [3, 40] },
      { name: 'unknown', server: 'a' },
      { name: 'other', server: 'b', load: 12 },
    ],
  });
  const samples = [
    { site: 'sampled', at: hoursAgo(2), load: 90 },
    { site: 'sampled', at: hoursAgo(1), load: 30 },
    { site: 'stopped', at: hoursAgo(30), load: 500 },
  ];
  await stack.admin.post(`${fleet}/loads`, { samples });

  const series = `evenkeel_fleet_peak_ratio{fleet="${nameOf(fleet)}"}`;
  const { peak } = await stack.admin.get(`${fleet}/utilisation?statistic=latest&window=1d`);
  expect(peak).toBeCloseTo((30 + 7 + 40 + 21) / 200, 12);
  expect(await valueOf(series)).toBeCloseTo(peak, 12);
  await stack.admin.ok('DELETE', fleet);
  expect(await valueOf(series)).toBeUndefined();
});

test('a plan is counted in the queue, then by its status and solve time, in another process', async () => {
  const fleet = await stack.admin.createFleet(lopsidedFleet());
  const plans = (status) => valueOf(`evenkeel_plans{fleet="${nameOf(fleet)}",status="${status}"}`);
  const { id } = await stack.admin.post(`${fleet}/plans`, { budget: 3 });
  expect([await plans('queued'), await plans('proposed')]).toEqual([1, 0]);
  expect(await valueOf('evenkeel_queue_depth{queue="plans"}')).toBe(1);
  expect(await valueOf('evenkeel_queue_oldest_age_seconds{queue="plans"}')).toBeGreaterThan(0);

  const worker = await stack.serve('worker');
  const { solveSeconds } = await stack.admin.solved(id);
  expect([await plans('queued'), await plans('proposed')]).toEqual([0, 1]);
  expect(await valueOf('evenkeel_queue_depth{queue="plans"}')).toBe(0);
  expect(await valueOf('evenkeel_solve_duration_seconds_bucket{le="+Inf"}')).toBe(1);
  expect(await valueOf('evenkeel_solve_duration_seconds_sum')).toBeCloseTo(solveSeconds, 9);

  const schedule = await addSchedule(stack.admin, fleet);
  await stack.sql(`UPDATE schedules SET created_at = created_at - interval '2 days'`);
  const age = `evenkeel_schedule_last_run_age_seconds{fleet="${nameOf(fleet)}",schedule="nightly"}`;
  expect(await valueOf(age)).toBeGreaterThanOrEqual(2 * 86_400);
  await runNow(stack.admin, schedule);
  expect(await valueOf(age)).toBeLessThan(3_600);
  await worker.stop();
});

describeWith('promtool')("Prometheus's own checker", () => {
  test('accepts the metrics, with quotes and backslashes in a name', async () => {
    await stack.admin.post('/v1/fleets', { name: 'east "1" \\ {x}' });
    const input = await stack.admin.get('/metrics');
    expect(input).toContain('evenkeel_fleet_peak_ratio{fleet="east \\"1\\" \\\\ {x}"} 0');
    const check = spawnSync('promtool', ['check', 'metrics'], { input, encoding: 'utf8' });
    expect(check).toMatchObject({ status: 0, stderr: '' });
  });
});
