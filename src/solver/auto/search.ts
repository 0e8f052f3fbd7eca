import type { Task } from '../model/task.js';
import type { Best } from './best.js';
import type { Layout } from './layout.js';
import type { Random } from './random.js';

/** What the parts of one solve share. */
export interface Search {
  readonly task: Task;
  readonly layout: Layout;
  readonly random: Random;
  /** Test mode: after every step, check what is kept up incrementally against a recount. */
  readonly recount: boolean;
}

/** A local search. It starts from the layout, and offers `best` whatever better plans it finds. */
export interface Improver {
  /** Runs until `best` is settled or the work count reaches `stop`. */
  improve(best: Best, stop: number): void;
}
