import { Checkbox, TextInput } from '@mantine/core';
import type { Fleet } from '../api/types';

export function CostUnitField({ fleet }: { fleet?: Fleet }) {
  return (
    <TextInput
      name="costUnit"
      label="Unit of cost"
      description="What you count a move’s cost in, such as minutes or GB."
      defaultValue={fleet?.costUnit ?? ''}
    />
  );
}

export function SelfApprovalField({ fleet }: { fleet?: Fleet }) {
  return (
    <Checkbox
      name="allowSelfApproval"
      label="Allow self-approval"
      description="Whoever requests a plan may approve it. You need this if you work alone."
      defaultChecked={fleet?.allowSelfApproval}
    />
  );
}
