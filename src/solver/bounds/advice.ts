import type { Relaxation } from './relaxation.js';
import { SizeRelaxation } from './size-relaxation.js';

/** What the tolls of a bound tell the search. It is only a hint, and no proof rests on it. */
export class Advice {
  /** Per unit, an estimate of the spend that finding room for it causes. */
  tolls: Float64Array | undefined;
  private bySize: { relaxation: SizeRelaxation; tolls: Float64Array } | undefined;

  learn(relaxation: Relaxation, tolls: Float64Array): void {
    this.tolls = relaxation.tollsPerUnit(tolls) ?? this.tolls;
    if (relaxation instanceof SizeRelaxation) this.bySize = { relaxation, tolls };
  }

  /**
   * The units that the servers would evict for `peak` at the tolls by size, including those that
   * only make room. At good tolls the evicted units and the rooms nearly match.
   */
  evictionsAt(peak: number): readonly number[] {
    return this.bySize?.relaxation.evictionsAt(peak, this.bySize.tolls) ?? [];
  }
}
