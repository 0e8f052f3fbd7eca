import { fork } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import { InfeasibleError, InputError } from '../../solver/contract/errors.js';
import type { TaskMessage } from './messages.js';

/** The task's process crashed, or ran out of memory or time. Trying again would end the same way. */
export class TaskFailedError extends Error {}

export interface TaskOptions {
  memoryMb: number;
  timeoutSeconds: number;
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

/**
 * Runs the module's `serveTask` in a process of its own. Unlike a thread, a process can be stopped
 * in the middle of WebAssembly, and can run out of memory without taking the service along.
 */
export function runTask<Output>(module: URL, input: object, options: TaskOptions): Promise<Output> {
  const { memoryMb, timeoutSeconds, signal, onProgress } = options;
  signal?.throwIfAborted();
  const child = fork(module, {
    execArgv: [`--max-old-space-size=${memoryMb}`],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    env: {},
    signal,
    timeout: timeoutSeconds * 1000,
    killSignal: 'SIGKILL',
  });
  let stderr = '';
  child.stderr?.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-8_000)));

  return new Promise<Output>((resolve, reject) => {
    child.on('message', (message: TaskMessage<Output>) => {
      if (message.kind === 'progress') onProgress?.(message.fraction);
      else if (message.kind === 'done') resolve(message.output);
      else if (message.kind === 'badInput') reject(new InputError(message.issues));
      else if (message.kind === 'crashed') reject(new TaskFailedError(message.message));
      else reject(new InfeasibleError(message.message, message.proven));
    });
    child.on('error', reject);
    child.on('close', (code, endSignal) => {
      let cause = `ended unexpectedly (${endSignal ?? `exit code ${String(code)}`})`;
      if (endSignal === 'SIGKILL') cause = 'was killed, perhaps because memory ran out';
      if (child.killed) cause = `ran out of time after ${timeoutSeconds} s`;
      if (/out of memory/i.test(stderr)) cause = `ran out of memory at its limit of ${memoryMb} MB`;
      reject(new TaskFailedError(`The process ${cause}.`));
    });
    // A child that dies before it has read its input is reported by 'close', with the cause.
    child.send(input, () => undefined);
    // Requests come first when the cores are all busy.
    if (child.pid) setPriority(child.pid, Math.min(getPriority() + 5, 19));
  }).finally(() => child.kill('SIGKILL'));
}
