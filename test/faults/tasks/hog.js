// A task that never returns and never reports progress. It can also hoard memory outside the heap.
import { serveTask } from '../../../dist/platform/subprocess/serve-task.js';

serveTask(({ megabytes }, onProgress) => {
  onProgress(process.pid);
  globalThis.hoard = new Uint8Array(megabytes * 2 ** 20).fill(1);
  for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
});
