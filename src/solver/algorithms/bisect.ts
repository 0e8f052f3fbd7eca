import type { Control } from '../model/solution.js';

export interface Bisection<Success> {
  /** What the lowest successful guess gave. Undefined if only `high` is known to succeed. */
  success?: Success;
  /** Proven: the optimum is at least this. */
  low: number;
  timeLimitHit: boolean;
}

class TimeIsUp extends Error {}

/**
 * Narrows the optimum down from `low` and `high` to within a factor of 1 + `precision`.
 *
 * Success need not be monotone in the guess. It is enough that every guess at or above the optimum
 * succeeds: then each failed guess is a lower bound, and a successful one is close to it.
 *
 * @param attempt Should call `checkTime` now and then, which abandons it after the deadline.
 */
export function bisect<Success>(
  { low, high, precision }: { low: number; high: number; precision: number },
  control: Control,
  attempt: (guess: number, checkTime: () => void) => Success | undefined,
): Bisection<Success> {
  let success: Success | undefined;
  const rounds = 2 + Math.log2(Math.log(high / low) / Math.log1p(precision));
  const checkTime = () => {
    if (performance.now() > control.deadline) throw new TimeIsUp();
  };
  try {
    for (let round = 0; high > low * (1 + precision); round++) {
      checkTime();
      control.onProgress?.(Math.min(1, round / rounds));
      // A loose budget succeeds at the floor, which saves all other rounds.
      const guess = round === 0 ? low : Math.sqrt(low) * Math.sqrt(high);
      if (round > 0 && (guess <= low || guess >= high)) break;
      const outcome = attempt(guess, checkTime);
      if (outcome === undefined) low = guess;
      else [success, high] = [outcome, guess];
    }
  } catch (error) {
    if (!(error instanceof TimeIsUp)) throw error;
    return { success, low, timeLimitHit: true };
  }
  return { success, low, timeLimitHit: false };
}
