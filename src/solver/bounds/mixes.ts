import { Rates } from '../model/rates.js';
import type { Task } from '../model/task.js';
import type { Relaxation } from './relaxation.js';

/** The steps from counting only cost to counting only moves. Each mix takes work per unit. */
const FINE_STEPS = 16;
const COARSE_STEPS = 4;
const MOST_UNITS_FOR_FINE_STEPS = 20_000;

/** The shares of moves in the spend that are worth a look. Each gives a valid bound. */
function moveSharesOf({ budgetBinds, maxMovesBinds, problem }: Task): number[] {
  if (!budgetBinds || !maxMovesBinds) return [maxMovesBinds ? 1 : 0];
  const steps = problem.unitCount > MOST_UNITS_FOR_FINE_STEPS ? COARSE_STEPS : FINE_STEPS;
  return Array.from({ length: steps + 1 }, (_, step) => step / steps);
}

/** One kind of relaxation in every mix of cost and moves. Each is made when it is first needed. */
export class Mixes<Kind extends Relaxation> {
  private readonly shares: number[];
  private readonly made = new Map<number, Kind>();
  private place: number;

  constructor(
    private readonly task: Task,
    private readonly make: (rates: Rates) => Kind,
    firstShare = 0,
  ) {
    this.shares = moveSharesOf(task);
    this.place = Math.max(0, this.shares.indexOf(firstShare));
  }

  /** The mix that was last found tightest. */
  get current(): Kind {
    return this.at(this.place);
  }

  /** Those that count only cost or only moves, whose bounds round up to a whole grain. */
  get pure(): Kind[] {
    return [...new Set([this.at(0), this.at(this.shares.length - 1)])];
  }

  /** The next mix from the current one towards an even one, if there are several. */
  get inward(): Kind | undefined {
    if (this.shares.length === 1) return undefined;
    return this.at(this.place + (this.shares[this.place] < 0.5 ? 1 : -1));
  }

  /** The mix with the highest spend. That is concave in the share, so walking uphill finds it. */
  tightest(spendIn: (relaxation: Kind) => number): Kind {
    if (this.shares.length === 1) return this.current;
    const start = this.place;
    let most = spendIn(this.current);
    for (const step of [1, -1]) {
      for (let next = start + step; next >= 0 && next < this.shares.length; next += step) {
        const spend = spendIn(this.at(next));
        if (spend <= most) break;
        [most, this.place] = [spend, next];
      }
      if (this.place !== start) break;
    }
    return this.current;
  }

  private at(place: number): Kind {
    const { budget, maxMoves } = this.task;
    const relaxation =
      this.made.get(place) ?? this.make(Rates.balancing(budget, maxMoves, this.shares[place]));
    this.made.set(place, relaxation);
    return relaxation;
  }
}
