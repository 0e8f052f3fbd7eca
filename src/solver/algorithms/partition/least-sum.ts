/** A multiset of small integers that sums its least members: a Fenwick tree over the values. */
export class LeastSum {
  private readonly counts: Int32Array;
  private readonly sums: Float64Array;

  constructor(
    private readonly least: number,
    most: number,
  ) {
    this.counts = new Int32Array(most - least + 2);
    this.sums = new Float64Array(this.counts.length);
  }

  /** Adds `copies` of `value`, or removes them if negative. */
  add(value: number, copies: number): void {
    for (let node = value - this.least + 1; node < this.counts.length; node += node & -node) {
      this.counts[node] += copies;
      this.sums[node] += copies * value;
    }
  }

  /** The sum of the `count` least members, of which there must be as many. */
  sumOfLeast(count: number): number {
    let node = 0;
    let sum = 0;
    for (let step = 1 << (31 - Math.clz32(this.counts.length)); step > 0; step >>= 1) {
      if (node + step >= this.counts.length || this.counts[node + step] > count) continue;
      node += step;
      count -= this.counts[node];
      sum += this.sums[node];
    }
    return sum + count * (node + this.least);
  }
}
