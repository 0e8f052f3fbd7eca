import type { Random } from './random.js';

/** A set of small whole numbers that adds, removes and draws a member in constant time. */
export class IndexSet {
  size = 0;
  /** The first `size` entries are the members. */
  readonly members: Int32Array;
  private readonly position: Int32Array;

  constructor(universe: number) {
    this.members = new Int32Array(universe);
    this.position = new Int32Array(universe).fill(-1);
  }

  draw(random: Random): number {
    return this.members[random.below(this.size)];
  }

  toggle(index: number, present: boolean): void {
    const at = this.position[index];
    if (present === at >= 0) return;
    if (present) {
      this.position[index] = this.size;
      this.members[this.size++] = index;
    } else {
      const last = this.members[--this.size];
      this.members[at] = last;
      this.position[last] = at;
      this.position[index] = -1;
    }
  }
}
