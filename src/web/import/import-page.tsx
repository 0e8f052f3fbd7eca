import { SegmentedControl } from '@mantine/core';
import { useFleet } from '../shell/current-fleet';
import { useFilter } from '../ui/filters';
import { Page } from '../ui/layout';
import { FirstSteps } from './first-steps';
import { InventoryImport } from './inventory-import';
import { SamplesImport } from './samples-import';

const KINDS = [
  { value: 'inventory', label: 'Servers and sites' },
  { value: 'samples', label: 'Load samples' },
];

export function ImportPage() {
  const { name, serverCount } = useFleet();
  const [kind = 'inventory', setKind] = useFilter('kind');
  return (
    <Page
      title={`Import into ${name}`}
      actions={
        serverCount > 0 && (
          <SegmentedControl
            aria-label="What to import"
            data={KINDS}
            value={kind}
            onChange={setKind}
          />
        )
      }
    >
      {serverCount === 0 && <FirstSteps current={2} />}
      {kind === 'samples' ? <SamplesImport /> : <InventoryImport />}
    </Page>
  );
}
