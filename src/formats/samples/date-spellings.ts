/** A time as it is written, before the order of day and month and the zone are settled. */
export interface WrittenTime {
  year: number;
  /** With `eitherOrder`, the first and the second number as they stand. */
  month: number;
  day: number;
  eitherOrder: boolean;
  /** Milliseconds since midnight. Absent for a date alone. */
  clock?: number;
  /** Minutes east of UTC. */
  offset?: number;
}

export const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;

const DATES = [
  /^(?<year>\d{4})[-/.](?<month>\d{1,2})[-/.](?<day>\d{1,2})/,
  /^(?<year>\d{4})(?<month>\d{2})(?<day>\d{2})/,
  /^(?<day>\d{1,2})\. ?(?<month>\d{1,2})\. ?(?<year>\d{4}|\d{2})/,
  /^(?<month>\d{1,2})(?<eitherOrder>[-/])(?<day>\d{1,2})[-/](?<year>\d{4}|\d{2})/,
  /^(?<day>\d{1,2})\.?[-/ ](?<month>[a-z]{3})[a-z]*[.,]?[-/ ](?<year>\d{4}|\d{2})/,
  /^(?<month>[a-z]{3})[a-z]*\.? (?<day>\d{1,2}),? (?<year>\d{4})/,
];

const CLOCK =
  /^(?:t|,? +|:)(?<hour>\d{1,2}):?(?<minute>\d{2})(?::?(?<second>\d{2}(?:[.,]\d+)?))? ?(?<half>[ap]m)?/;

const ZONE = /^ ?(?:z|utc|gmt)?(?:(?<sign>[+-])(?<hours>[01]?\d)(?::?(?<minutes>[0-5]\d))?)?$/;

type Parts = Partial<Record<string, string>>;

function clockOf({ hour, minute, second = '0', half }: Parts): number | undefined {
  const [hours, minutes, seconds] = [hour, minute, second.replace(',', '.')].map(Number);
  if (hours > (half ? 12 : 23) || minutes > 59 || seconds >= 61) return undefined;
  const hourOfDay = half ? (hours % 12) + (half === 'pm' ? 12 : 0) : hours;
  return Math.round(((hourOfDay * 60 + minutes) * 60 + seconds) * 1000);
}

function withClock(date: WrittenTime, text: string): WrittenTime | undefined {
  const match = CLOCK.exec(text);
  const clock = match?.groups && clockOf(match.groups);
  if (!match || clock === undefined) return undefined;
  const rest = text.slice(match[0].length);
  if (rest === '') return { ...date, clock };
  const zone: Parts | undefined = ZONE.exec(rest)?.groups;
  if (!zone) return undefined;
  const minutes = Number(zone.hours ?? 0) * 60 + Number(zone.minutes ?? 0);
  return { ...date, clock, offset: zone.sign === '-' ? -minutes : minutes };
}

/** Takes a date or a time apart, or gives undefined for an unknown spelling. */
export function parseWrittenTime(spelling: string): WrittenTime | undefined {
  const text = spelling.normalize('NFKC').toLowerCase().trim().replace(WEEKDAY, '');
  for (const pattern of DATES) {
    const match = pattern.exec(text);
    if (!match?.groups) continue;
    const { year, month, day } = match.groups;
    const date = {
      year: Number(year.length === 2 ? `20${year}` : year),
      month: Number(month) || MONTHS.indexOf(month) + 1,
      day: Number(day),
      eitherOrder: 'eitherOrder' in match.groups,
    };
    const rest = text.slice(match[0].length);
    return rest === '' ? date : withClock(date, rest);
  }
  return undefined;
}

/** Midnight UTC in Unix milliseconds, or NaN for a day that the calendar lacks. */
export function startOfDay(year: number, month: number, day: number): number {
  const start = new Date(Date.UTC(year, month - 1, day));
  const exists = start.getUTCFullYear() === year && start.getUTCMonth() === month - 1;
  return exists && start.getUTCDate() === day ? start.getTime() : NaN;
}
