/** A tournament over indexed values: finds the highest in O(1) and changes one in O(log n). */
export class MaxTree {
  private readonly leafCount: number;
  private readonly values: Float64Array;
  /** The index that wins each match. Node 1 is the final, and ties go to the lower index. */
  private readonly winners: Int32Array;

  constructor(values: ArrayLike<number>) {
    this.leafCount = 2 ** Math.ceil(Math.log2(Math.max(values.length, 1)));
    this.values = new Float64Array(this.leafCount).fill(-Infinity);
    this.values.set(values);
    this.winners = new Int32Array(2 * this.leafCount);
    for (let index = 0; index < this.leafCount; index++) {
      this.winners[this.leafCount + index] = index;
    }
    for (let node = this.leafCount - 1; node >= 1; node--) this.play(node);
  }

  get topIndex(): number {
    return this.winners[1];
  }

  get topValue(): number {
    return this.values[this.winners[1]];
  }

  get(index: number): number {
    return this.values[index];
  }

  set(index: number, value: number): void {
    this.values[index] = value;
    for (let node = (this.leafCount + index) >> 1; node >= 1; node >>= 1) this.play(node);
  }

  private play(node: number): void {
    const left = this.winners[2 * node];
    const right = this.winners[2 * node + 1];
    this.winners[node] = this.values[right] > this.values[left] ? right : left;
  }
}
