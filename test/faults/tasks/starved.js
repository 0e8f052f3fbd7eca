// Run on one core. The task needs less time than its limit, but a thread of the parent takes most
// of the core.
import { Worker } from 'node:worker_threads';
import { runTask } from '../../../dist/platform/subprocess/run-task.js';
import { serveTask } from '../../../dist/platform/subprocess/serve-task.js';

if (process.send) {
  serveTask(({ cpuMs }) => {
    const start = process.cpuUsage();
    for (let used = 0; used < cpuMs * 1000;) {
      const { user, system } = process.cpuUsage(start);
      used = user + system;
    }
    return 'finished';
  });
} else {
  const run = (cpuMs, timeoutSeconds) =>
    runTask(new URL(import.meta.url), { cpuMs }, { memoryMb: 64, timeoutSeconds });
  await run(0, 100);
  new Worker('for (;;);', { eval: true }).unref();
  console.log(await run(300, 2).catch((error) => error.message));
}
