import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, eventually, launch } from '../support/processes.js';
import { hasEnded } from './support.js';

const runHog = (megabytes) =>
  launch(process.execPath, [join(__dirname, 'tasks', 'parent.js'), String(megabytes)]);

test('memory outside the heap counts against the limit of a task', async () => {
  const parent = runHog(200);
  await parent.ended;
  expect(parent.stdout).toContain('ran out of memory at its limit of 32 MB');
});

test('a busy task ignores the signals of a shutdown, but ends with its parent', async () => {
  const parent = runHog(0);
  const pid = Number((await parent.printed(/pid (\d+)\n/))[1]);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.kill(pid, signal);
  expect(await hasEnded(pid)).toBe(false);
  await parent.stop('SIGKILL');
  await eventually(() => hasEnded(pid));
  expect(parent.stdout).toBe(`pid ${pid}\n`);
});

describeWith('taskset')('on a busy machine', () => {
  test('the wait for a core does not count against the time of a task', async () => {
    const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
    const script = join(__dirname, 'tasks', 'starved.js');
    const parent = launch('taskset', ['--cpu-list', core, process.execPath, script]);
    await parent.ended;
    expect(parent.stdout).toBe('finished\n');
  });
});
