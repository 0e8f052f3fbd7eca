/** At each place, the sum of `values` over the sites before it. */
export function runningTotals(sites: ArrayLike<number>, values: Float64Array): Float64Array {
  const totals = new Float64Array(sites.length + 1);
  for (let place = 0; place < sites.length; place++) {
    totals[place + 1] = totals[place] + values[sites[place]];
  }
  return totals;
}

/** The last place, from `first` on, whose total is at most `limit`. */
export function lastWithin(totals: Float64Array, limit: number, first = 0): number {
  let last = totals.length - 1;
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (totals[middle] <= limit) first = middle;
    else last = middle - 1;
  }
  return first;
}
