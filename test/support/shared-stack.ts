import { spawn } from 'node:child_process';
import { existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Api } from './api.js';
import { CLI, eventually } from './processes.js';
import { ADMIN_TOKEN, Stack } from './stack.js';

/** Starts a service that outlives this test file. The global teardown stops it, by its record. */
async function startService(record) {
  const { env } = await new Stack().prepare();
  const log = `${record}.log`;
  const output = openSync(log, 'w');
  const service = spawn(process.execPath, [CLI, 'serve'], {
    cwd: process.env.TEST_FOLDER,
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', output, output],
  });
  service.unref();
  writeFileSync(record, JSON.stringify({ pid: service.pid, env, log }));
}

/**
 * Like `useStack`, but test files of one Jest worker take turns on the same service, which spares
 * each a start on cold code. For tests that need no settings and keep to their own fleets.
 */
export function useSharedStack() {
  const stack = new Stack();
  beforeAll(async () => {
    const record = join(process.env.TEST_FOLDER, `service-${process.env.JEST_WORKER_ID}.json`);
    if (!existsSync(record)) await startService(record);
    const { env, log } = JSON.parse(readFileSync(record, 'utf8'));
    const [, url] = await eventually(() => /running at (\S+)/.exec(readFileSync(log, 'utf8')));
    Object.assign(stack, { env, admin: new Api(url, ADMIN_TOKEN) });
  });
  afterAll(() => stack.stop());
  return stack;
}
