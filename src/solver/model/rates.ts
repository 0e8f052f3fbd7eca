/** Folds cost and moves into one figure, the spend, so that two limits can be treated as one. */
export class Rates {
  perCost = 0;
  perMove = 0;

  /**
   * @param costPerMove The cost that counts as much as one move in an even mix.
   * @param moveShare From 0, where only cost counts, to 1, where only moves do.
   */
  constructor(
    private readonly costPerMove: number,
    public moveShare: number,
  ) {
    this.mix(moveShare);
  }

  /** Rates at which spending all of `cost` and all of `moves` comes to the same in any mix. */
  static balancing(cost: number, moves: number, moveShare: number): Rates {
    return new Rates((cost || 1) / (moves || 1), moveShare);
  }

  mix(moveShare: number): void {
    this.moveShare = moveShare;
    this.perCost = 1 - moveShare;
    this.perMove = moveShare * this.costPerMove;
  }

  spend(cost: number, moves: number): number {
    return this.perCost * cost + this.perMove * moves;
  }
}
