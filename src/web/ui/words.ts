export const LOCALE = 'en-GB';

type Rounding = Intl.NumberFormatOptions['roundingMode'];

/** One decimal, but two significant digits for what would otherwise read as zero. */
const PERCENT = { style: 'percent', maximumFractionDigits: 1 } as const;
const SMALL_PERCENT = { style: 'percent', maximumSignificantDigits: 2 } as const;

function percentFormat(roundingMode: Rounding, minimumFractionDigits = 0) {
  const usual = new Intl.NumberFormat(LOCALE, { ...PERCENT, roundingMode, minimumFractionDigits });
  const small = new Intl.NumberFormat(LOCALE, { ...SMALL_PERCENT, roundingMode });
  return (share: number) => (share < 0.01 ? small : usual).format(withoutNoise(share));
}

/** Sums of decimals end in binary noise, which must not tip a rounding. */
export const withoutNoise = (value: number) => Number(value.toPrecision(12));

export const percent = percentFormat('halfExpand');

/** For columns, whose digits line up. */
export const percentCell = percentFormat('halfExpand', 1);

/** For lower bounds: rounded down, so that the sentence around it stays true. */
export const percentAtLeast = percentFormat('floor');
export const percentCellAtLeast = percentFormat('floor', 1);

/** For gaps: rounded up, for the same reason. */
export const percentAtMost = percentFormat('ceil');

function amountFormat(roundingMode: Rounding) {
  const format = new Intl.NumberFormat(LOCALE, {
    maximumFractionDigits: 2,
    maximumSignificantDigits: 3,
    roundingPriority: 'morePrecision',
    roundingMode,
  });
  return (value: number) => format.format(withoutNoise(value));
}

export const amount = amountFormat('halfExpand');
export const amountAtLeast = amountFormat('floor');

export const counted = (count: number, noun: string) =>
  `${amount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** "1 minute" for the unit "minutes". Symbols such as "ms" or "Gbps" stay as they are. */
export function withUnit(value: number, unit: string | null): string {
  if (!unit) return amount(value);
  return `${amount(value)} ${value === 1 ? unit.replace(/^([a-z]{3,}[^su])s$/, '$1') : unit}`;
}

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** `rolled_back` becomes "Rolled back". */
export const labelOf = (identifier: string) => capitalised(identifier.replace(/[_.]/g, ' '));

export const shortId = (id: string) => id.slice(0, 8);

export const actorName = (actor: string) =>
  actor === 'evenkeel:system' ? 'Evenkeel' : actor.replace(/^schedule:(.+)/, '$1 (schedule)');

const list = new Intl.ListFormat(LOCALE);

/** "a, b and c", or the first few and how many more there are. */
export function listed(names: string[], most = 5): string {
  const more = names.length > most ? [`${amount(names.length - most)} more`] : [];
  return list.format([...names.slice(0, most), ...more]);
}

const TIME_UNITS: Partial<Record<string, string>> = { m: 'minute', h: 'hour', d: 'day', w: 'week' };

/** "7d" becomes "7 days". */
export function durationText(duration: string): string {
  const unit = TIME_UNITS[duration.slice(-1)];
  return unit ? counted(Number(duration.slice(0, -1)), unit) : duration;
}
