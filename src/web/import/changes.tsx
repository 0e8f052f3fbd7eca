import type { ReactNode } from 'react';
import type { ImportResult } from '../api/types';
import { changesOf } from '../ui/changes';
import { Panel } from '../ui/layout';
import { Empty } from '../ui/states';
import { Status, Warnings } from '../ui/status';
import { FirstFew, Table, type Column } from '../ui/table';
import { amount, capitalised, listed } from '../ui/words';

type Change = ImportResult['changes'][number];

const COLUMNS: Column<Change>[] = [
  { title: 'Change', cell: ({ action }) => <Status of={action} /> },
  { title: 'Kind', cell: ({ kind }) => capitalised(kind) },
  { title: 'Name', kind: 'name', cell: ({ name }) => name },
  {
    title: 'Fields',
    kind: 'fill',
    cell: (change) => <span className="muted">{changesOf(change).join(' · ')}</span>,
  },
];

/** "Servers: 2 added. Sites: 5 added and 1 moved." */
export function tally({ servers, sites }: ImportResult): string {
  const of = (counts: Record<string, number>) =>
    listed(
      Object.entries(counts)
        .filter(([, count]) => count > 0)
        .map(([action, count]) => `${amount(count)} ${action}`),
    ) || 'none';
  return `Servers: ${of(servers)}. Sites: ${of(sites)}.`;
}

export function Preview({ result, confirm }: { result: ImportResult; confirm: ReactNode }) {
  const { changes, warnings } = result;
  return (
    <Panel title="Preview" hint={tally(result)} actions={changes.length > 0 && confirm}>
      <Warnings of={warnings} />
      {changes.length === 0 ? (
        <Empty title="The fleet already matches this file." />
      ) : (
        <FirstFew of={changes} count={15}>
          {(shown) => (
            <Table
              label="Changes"
              items={shown}
              columns={COLUMNS}
              keyOf={({ kind, name }) => `${kind} ${name}`}
            />
          )}
        </FirstFew>
      )}
    </Panel>
  );
}
