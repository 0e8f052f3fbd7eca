import type { InputIssue } from '../../solver/contract/errors.js';

/** What a task's process tells its parent. Errors lose their class on the way, so each has a kind. */
export type TaskMessage<Output> =
  | { kind: 'progress'; fraction: number }
  | { kind: 'done'; output: Output }
  | { kind: 'badInput'; issues: InputIssue[] }
  | { kind: 'infeasible'; message: string; proven: boolean }
  | { kind: 'crashed'; message: string };
