/** Units that wait for a server, the largest first. */
export class UnitQueue {
  private readonly heap: number[] = [];

  constructor(private readonly size: Float64Array) {}

  push(unit: number): void {
    const { heap, size } = this;
    let at = heap.length;
    for (; at > 0 && size[heap[(at - 1) >> 1]] < size[unit]; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
    }
    heap[at] = unit;
  }

  pop(): number | undefined {
    const { heap, size } = this;
    const last = heap.pop();
    if (last === undefined || heap.length === 0) return last;
    const largest = heap[0];
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && size[heap[child + 1]] > size[heap[child]]) child++;
      if (size[heap[child]] <= size[last]) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return largest;
  }

  clear(): void {
    this.heap.length = 0;
  }
}
