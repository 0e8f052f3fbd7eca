const MOST_DECIMALS = 6;
const LARGEST_MULTIPLE = 1e11;
const RELATIVE_ERROR = 4 * Number.EPSILON;

function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

/** The largest short decimal that all `values` are multiples of, or 0 if there is none. */
export function grainOf(values: Float64Array): number {
  for (let scale = 1; scale <= 10 ** MOST_DECIMALS; scale *= 10) {
    let divisor = 0;
    const allWhole = values.every((value) => {
      const whole = Math.round(value * scale);
      if (whole > LARGEST_MULTIPLE) return false;
      if (divisor !== 1) divisor = greatestCommonDivisor(whole, divisor);
      return Math.abs(value * scale - whole) <= whole * RELATIVE_ERROR;
    });
    if (allWhole) return divisor / scale;
  }
  return 0;
}

/** Raises a lower bound on a sum of multiples of `grain` to the next multiple. */
export function roundUpTo(grain: number, bound: number): number {
  if (grain === 0 || bound === Infinity) return bound;
  const multiples = bound / grain;
  return Math.ceil(multiples - Math.abs(multiples) * 1e-13) * grain;
}
