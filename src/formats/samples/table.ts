import { Issues } from '../issues.js';
import type { SampleOptions } from '../read-options.js';
import { isEmpty, textOf } from '../table/cell.js';
import { amountReader } from '../table/numbers.js';
import {
  columnKey,
  placeOfCell,
  withoutTotals,
  type Table,
  type TableKind,
} from '../table/table.js';
import { parseWrittenTime } from './date-spellings.js';
import type { Samples } from './samples.js';
import { fromUnixTime, TimeReader } from './times.js';

/** The headings of each column, best first. */
const HEADINGS = {
  site: ['site', 'sitename', 'domain', 'website', 'host', 'name'],
  at: ['at', 'timestamp', 'datetime', 'time', 'date'],
  load: ['load', 'value'],
};

/** A row is one sample, or, with no `at`, one site's samples under headings that are times. */
interface Layout {
  site: number;
  at?: number;
  loads: number[];
  /** The column of the day, where `at` holds just the time of day. */
  date?: number;
}

function layoutOf(header: string[]): Layout | undefined {
  const keys = header.map(columnKey);
  const find = (headings: string[]) =>
    headings.map((heading) => keys.indexOf(heading)).find((index) => index >= 0);
  const [site, at, load] = [HEADINGS.site, HEADINGS.at, HEADINGS.load].map(find);
  if (site !== undefined && at !== undefined && load !== undefined) {
    return { site, at, loads: [load], date: keys[at] === 'time' ? find(['date']) : undefined };
  }
  const isTime = (heading: string) => fromUnixTime(Number(heading)) ?? parseWrittenTime(heading);
  const [first, ...others] = header.flatMap((heading, index) => (heading === '' ? [] : [index]));
  const isWide = others.length > 1 && others.every((index) => isTime(header[index]));
  return isWide ? { site: first, loads: others } : undefined;
}

export const SAMPLES_TABLE: TableKind = {
  score(header) {
    const layout = layoutOf(header);
    if (!layout) return 0;
    return layout.at === undefined ? 1 : 2;
  },
  expected: 'It needs the columns site, at and load.',
};

export function readSampleTable(wholeTable: Table, options: SampleOptions, samples: Samples): void {
  const layout = layoutOf(wholeTable.header);
  if (!layout) throw new Error('The table was not chosen by SAMPLES_TABLE.');
  const table = withoutTotals(wholeTable, samples.warnings);
  const { site, at, date, loads } = layout;
  const timeAt = (index: number, column: number) => {
    if (at === undefined) return table.header[column];
    const time = table.rows[index][at];
    if (date === undefined) return time;
    const clock =
      time instanceof Date ? new Date(+time + 500).toJSON().slice(11, 19) : textOf(time);
    return `${textOf(table.rows[index][date])} ${clock}`;
  };
  const times = new TimeReader(options, () =>
    at === undefined ? table.header : table.rows.map((_, index) => timeAt(index, at)),
  );
  const readAmount = amountReader(table, loads, options.decimal);
  const issues = new Issues();
  let gaps = 0;

  for (const [index, row] of table.rows.entries()) {
    if (row.every(isEmpty)) continue;
    const host = textOf(row[site]);
    const placeOfHost = () => placeOfCell(table, index, site);
    if (host === '') issues.add(placeOfHost(), 'is empty');
    for (const column of loads) {
      if (isEmpty(row[column])) {
        gaps++;
        continue;
      }
      let reading = at ?? column;
      try {
        const time = times.read(timeAt(index, column));
        reading = column;
        samples.add(host, time, readAmount(row[column]), placeOfHost);
      } catch (error) {
        issues.addCaught(placeOfCell(table, index, reading), error);
      }
    }
  }
  issues.throwIfAny();
  if (gaps > 0) samples.warnings.push(`Empty loads count as missing, not as zero: ${gaps}.`);
}
