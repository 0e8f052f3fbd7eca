const NAMES_SHOWN = 5;

/** A utilisation for a sentence: 0.6284 is "62.8%". */
export function percent(utilisation: number): string {
  const value = utilisation * 100;
  return `${value > 0 && value < 1 ? Number(value.toPrecision(2)) : Number(value.toFixed(1))}%`;
}

/** A lower bound for a sentence. It is rounded down, so that the sentence stays true. */
export function percentAtLeast(bound: number): string {
  const steps = bound >= 0.01 || bound === 0 ? 1_000 : 10 ** (1 - Math.floor(Math.log10(bound)));
  return percent(Math.floor(bound * steps * (1 + 1e-9)) / steps);
}

/** An amount for a sentence, without binary noise. */
export function amount(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(12)));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** "a, b and c", or the first few and how many more there are. */
export function listed(names: readonly string[]): string {
  const shown = names.slice(0, NAMES_SHOWN);
  if (names.length > shown.length) shown.push(`${names.length - shown.length} more`);
  const last = shown.pop() ?? '';
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : last;
}
