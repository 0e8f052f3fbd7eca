import { InfeasibleError, InputError } from '../../solver/contract/errors.js';
import { messageOf } from '../errors.js';
import type { TaskMessage } from './messages.js';

export type Task<Input, Output> = (
  input: Input,
  onProgress: (fraction: number) => void,
) => Output | Promise<Output>;

const PROGRESS_MS = 200;

function describeFailure(error: unknown): TaskMessage<never> {
  if (error instanceof InputError) return { kind: 'badInput', issues: error.issues };
  if (error instanceof InfeasibleError) {
    return { kind: 'infeasible', message: error.message, proven: error.proven };
  }
  return { kind: 'crashed', message: messageOf(error) };
}

/** Makes this process the other end of `runTask`. */
export function serveTask<Input, Output>(task: Task<Input, Output>): void {
  const parent = process.ppid;
  const send = (message: TaskMessage<Output>) => process.send?.(message);
  let reportedAt = 0;
  const onProgress = (fraction: number) => {
    if (Date.now() - reportedAt < PROGRESS_MS) return;
    reportedAt = Date.now();
    // A busy task never sees the channel close, so this is where an orphan finds out.
    if (process.ppid !== parent) process.exit(1);
    send({ kind: 'progress', fraction });
  };

  // Signals to the whole group are the parent's to act on. It ends this process when it is done.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
  process.on('message', (input: Input) => {
    Promise.resolve()
      .then(() => task(input, onProgress))
      .then(
        (output) => send({ kind: 'done', output }),
        (error: unknown) => send(describeFailure(error)),
      );
  });
}
