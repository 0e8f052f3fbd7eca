/**
 * A thread in each task's process, since a busy task notices nothing. It ends the process once the
 * parent is gone, or once it holds too much memory: V8's own limit covers neither typed arrays nor
 * WebAssembly.
 */
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

export interface GuardLimits {
  parent: number;
  memoryMb: number;
}

const CHECK_MS = 100;
/** What Node itself and the task's code take. */
const RUNTIME_MB = 128;

const { parent, memoryMb } = workerData as GuardLimits;

setInterval(() => {
  if (process.ppid === parent) {
    if (process.memoryUsage.rss() <= (memoryMb + RUNTIME_MB) * 2 ** 20) return;
    writeSync(2, 'out of memory\n');
  }
  process.kill(process.pid, 'SIGKILL');
}, CHECK_MS);
