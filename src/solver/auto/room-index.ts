import { IndexSet } from './index-set.js';
import { NOWHERE, type Layout } from './layout.js';

/** The receiving servers, in order of the room that they have left under a peak. */
export class RoomIndex {
  peak = 0;
  private readonly order: Int32Array;
  private readonly room: Float64Array;
  /** The servers whose load has changed since they were last put in order. */
  private readonly stale: IndexSet;

  constructor(private readonly layout: Layout) {
    this.order = layout.task.receivers.slice();
    this.room = new Float64Array(layout.problem.serverCount);
    this.stale = new IndexSet(layout.problem.serverCount);
  }

  rebuild(peak: number): void {
    const { room, order } = this;
    this.peak = peak;
    for (const server of order) room[server] = this.measure(server);
    order.sort((first, second) => room[first] - room[second] || first - second);
    this.layout.task.work.spend(30 * order.length);
  }

  /** To be called when the load of `server` changes. */
  touch(server: number): void {
    if (server !== NOWHERE && this.layout.problem.active[server]) this.stale.toggle(server, true);
  }

  /** Least room first. */
  get servers(): Int32Array {
    while (this.stale.size > 0) {
      const server = this.stale.members[0];
      this.stale.toggle(server, false);
      this.reorder(server);
    }
    return this.order;
  }

  /** The rank in `servers` of the first one with at least this much room. */
  firstWith(room: number): number {
    return this.rankOf(room, NOWHERE);
  }

  private reorder(server: number): void {
    const room = this.measure(server);
    if (room === this.room[server]) return;
    const from = this.rankOf(this.room[server], server);
    let to = this.rankOf(room, server);
    if (to > from) this.order.copyWithin(from, from + 1, to--);
    else this.order.copyWithin(to + 1, to, from);
    this.order[to] = server;
    this.room[server] = room;
    this.layout.task.work.spend(20 + Math.abs(to - from) / 128);
  }

  private measure(server: number): number {
    const { layout } = this;
    return this.peak * layout.problem.capacity[server] - layout.loads[layout.busiestCell(server)];
  }

  private rankOf(room: number, server: number): number {
    let low = 0;
    for (let high = this.order.length; low < high;) {
      const middle = (low + high) >> 1;
      const other = this.order[middle];
      if (this.room[other] < room || (this.room[other] === room && other < server)) {
        low = middle + 1;
      } else high = middle;
    }
    return low;
  }
}
