import { Issues } from '../issues.js';
import type { SampleOptions } from '../read-options.js';
import { isEmpty, textOf } from '../table/cell.js';
import { amountReader } from '../table/numbers.js';
import { placeOfCell, withoutTotals, type Table } from '../table/table.js';
import { layoutOf } from './layout.js';
import type { Samples } from './samples.js';
import { TimeReader } from './times.js';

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
    const host = site === undefined ? undefined : textOf(row[site]);
    if (site !== undefined && host === '') issues.add(placeOfCell(table, index, site), 'is empty');
    for (const column of loads) {
      if (isEmpty(row[column])) {
        gaps++;
        continue;
      }
      let reading = at ?? column;
      try {
        const time = times.read(timeAt(index, column));
        reading = column;
        const placeOfHost = () => placeOfCell(table, index, site ?? column);
        samples.add(host ?? table.header[column], time, readAmount(row[column]), placeOfHost);
      } catch (error) {
        issues.addCaught(placeOfCell(table, index, reading), error);
        // The row's other loads have the same bad time.
        if (reading === at) break;
      }
    }
  }
  issues.throwIfAny();
  if (gaps > 0) samples.warnings.push(`Empty loads count as missing, not as zero: ${gaps}.`);
}
