import assert from 'node:assert/strict';
import { Agent, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { generateFleet } from '../../dist/solver/index.js';
import { count, seconds, startTable } from '../table.js';
import { withService } from './harness.js';

export const title = 'Reads by 20 clients while 50,000 sites are solved';

const CLIENTS = 20;
const SITES = 50_000;
const PHASE_MS = 10_000;
const PAUSE_MS = 100;

/** Lighter than `fetch`, which would take a good part of a core from the service. */
function readerFor(url, token) {
  const options = {
    agent: new Agent({ keepAlive: true }),
    headers: { authorization: `Bearer ${token}` },
  };
  return (path) =>
    new Promise((resolve, reject) => {
      get(url + path, options, (response) => {
        if (response.statusCode !== 200) reject(new Error(`${path} gave ${response.statusCode}`));
        response.resume().on('end', resolve);
      }).on('error', reject);
    });
}

/** The milliseconds of each read, in order, while `work` runs. */
async function readDuring(readers, paths, pauseMs, work) {
  const times = [];
  let isDone = false;
  const clients = readers.map(async (read, client) => {
    for (let turn = client; !isDone; turn++) {
      const askedAt = performance.now();
      await read(paths[turn % paths.length]);
      times.push(performance.now() - askedAt);
      if (pauseMs > 0) await sleep(pauseMs);
    }
  });
  await Promise.all([work().finally(() => (isDone = true)), ...clients]);
  return Float64Array.from(times).sort();
}

async function measure(service, printRow) {
  const { call, timed } = service;
  const file = generateFleet({ sites: SITES, rules: true });
  const fleet = '/v1/fleets/large';
  await call('POST', '/v1/fleets', { name: 'large' });
  await call('POST', `${fleet}/import`, file);

  const solve = async () => {
    let plan = await call('POST', `${fleet}/plans`, { maxMoves: SITES / 50 });
    while (['queued', 'solving'].includes(plan.status)) {
      await sleep(100);
      plan = await call('GET', `/v1/plans/${plan.id}`);
    }
    assert.equal(plan.status, 'proposed');
    return plan;
  };
  const plan = `/v1/plans/${(await solve()).id}`;
  const paths = [
    fleet,
    `${fleet}/servers?limit=20`,
    `${fleet}/sites?limit=20`,
    `${fleet}/sites/${file.sites[SITES / 2].name}`,
    `${fleet}/plans?limit=20`,
    plan,
    `${plan}/moves?limit=20`,
  ];
  const readers = [];
  while (readers.length < CLIENTS) {
    const user = { name: `client-${readers.length}`, role: 'viewer' };
    readers.push(readerFor(service.url, (await call('POST', '/v1/users', user)).token));
  }
  await readDuring(readers, paths, 0, () => sleep(PHASE_MS / 3));

  // From the request to the stored result, so the snapshot and the recording count too.
  const solving = async () => {
    for (const end = Date.now() + PHASE_MS; Date.now() < end;) await solve();
  };
  const phases = [
    [`Solving, ${PAUSE_MS} ms between reads`, PAUSE_MS, solving],
    ['Solving, no pause', 0, solving],
    ['No solve, no pause', 0, () => sleep(PHASE_MS)],
  ];
  for (const [name, pauseMs, work] of phases) {
    const run = await timed(() => readDuring(readers, paths, pauseMs, work));
    const { result: times, seconds: elapsed } = run;
    const at = (share) => `${Math.round(times[Math.ceil(share * times.length) - 1])} ms`;
    const rate = count(Math.round(times.length / elapsed));
    printRow([name, seconds(elapsed), rate, at(0.5), at(0.99), at(1)]);
  }
}

export async function run() {
  const printRow = startTable(['Service', 'Time', 'Reads a second', 'p50', 'p99', 'Slowest'], 30);
  await withService((service) => measure(service, printRow));
}
