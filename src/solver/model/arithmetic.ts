const RELATIVE_SLACK = 1e-12;
/** Keeps whole numbers exact, however large the limit. */
const LARGEST_SLACK = 1e-3;

/** The largest total that counts as within `limit`, given that decimals are rounded in binary. */
export function ceilingOf(limit: number): number {
  return limit + Math.min(limit * RELATIVE_SLACK, LARGEST_SLACK);
}

/** The one comparison for budgets, limits and target peaks: 0.1 + 0.2 fits within 0.3. */
export function fitsWithin(total: number, limit: number): boolean {
  return total <= ceilingOf(limit);
}

/** A sum whose rounding error does not grow with the number of terms (Neumaier's method). */
export class PreciseSum {
  private sum = 0;
  private lost = 0;

  add(term: number): void {
    const next = this.sum + term;
    this.lost +=
      Math.abs(this.sum) >= Math.abs(term) ? this.sum - next + term : term - next + this.sum;
    this.sum = next;
  }

  get value(): number {
    return this.sum + this.lost;
  }
}
