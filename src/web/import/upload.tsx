import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { ApiError } from '../api/client';
import { Select, type Fields } from '../ui/form';
import { Panel } from '../ui/layout';
import { Failure } from '../ui/states';
import { FirstFew, Table, type Column } from '../ui/table';

/** The client would send a body as JSON, but these routes take files as they are. */
export function asUpload(body: File | FormData) {
  // Without a type, the browser sets the file's own, or the boundary of a form.
  return { body: body as never, bodySerializer: () => body, headers: { 'content-type': null } };
}

export const readTableOptions = (fields: Fields) => ({
  decimal: fields.choice('decimal', [undefined, 'point', 'comma'] as const),
  encoding: fields.text('encoding'),
  sheet: fields.text('sheet'),
});

/** What settles an ambiguous file. They unfold by themselves when a file is refused. */
export function ReadingOptions({ open, children }: { open: boolean; children: ReactNode }) {
  return (
    <details open={open || undefined}>
      <summary>Reading options</summary>
      <div className="fields choices">
        {children}
        <Select
          name="decimal"
          label="Decimal mark"
          options={{ '': 'Detect', point: 'Point: 1,234.5', comma: 'Comma: 1.234,5' }}
        />
        <TextInput name="encoding" label="Encoding" placeholder="Detect" />
        <TextInput name="sheet" label="Sheet" placeholder="All" />
      </div>
    </details>
  );
}

type Fault = NonNullable<ApiError['faults']>[number];

const COLUMNS: Column<Fault>[] = [
  { title: 'Where', cell: ({ path }) => <strong>{path || 'The file'}</strong> },
  { title: 'What is wrong', kind: 'fill', cell: ({ message }) => message },
];

export function Faults({ error }: { error: Error | null }) {
  const faults = error instanceof ApiError ? error.faults : undefined;
  if (!faults?.length) return <Failure error={error} />;
  return (
    <div className="faults" role="alert">
      <Panel
        title="This cannot be imported yet"
        hint="Nothing has changed. Mend the file and drop it again, or set a reading option."
      >
        <FirstFew of={faults} count={20}>
          {(shown) => (
            <Table
              label="Errors"
              items={shown}
              columns={COLUMNS}
              keyOf={(fault) => faults.indexOf(fault)}
            />
          )}
        </FirstFew>
      </Panel>
    </div>
  );
}
