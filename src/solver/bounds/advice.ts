import { DilationSearch } from './dilation-search.js';
import type { Relaxation, TollSearch } from './relaxation.js';
import { SizeRelaxation } from './size-relaxation.js';

/** With fewer servers, ties are few, and one set of tolls is quicker to apply. */
const FEWEST_SERVERS_FOR_MIXED_TOLLS = 300;

/** What the tolls of a bound tell the search. It is only a hint, and no proof rests on it. */
export class Advice {
  /** Per unit, an estimate of the spend that finding room for it causes. */
  tolls: Float64Array | undefined;
  private bySize: { relaxation: SizeRelaxation; tollSets: Float64Array[] } | undefined;

  learn(relaxation: Relaxation, search: TollSearch): void {
    this.tolls = relaxation.tollsPerUnit(search.tolls) ?? this.tolls;
    if (relaxation instanceof SizeRelaxation && search instanceof DilationSearch) {
      const isMixed = relaxation.task.problem.serverCount >= FEWEST_SERVERS_FOR_MIXED_TOLLS;
      this.bySize = { relaxation, tollSets: [search.tolls, ...(isMixed ? search.recent : [])] };
    }
  }

  /**
   * The units that the servers would evict for `peak` at the tolls by size, including those that
   * only make room. At good tolls the evicted units and the rooms nearly match.
   */
  evictionsAt(peak: number): readonly number[] {
    return this.bySize?.relaxation.evictionsAt(peak, this.bySize.tollSets) ?? [];
  }
}
