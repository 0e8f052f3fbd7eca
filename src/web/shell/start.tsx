import { TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { Navigate, useNavigate } from 'react-router';
import { api, dataOf } from '../api/client';
import { useFleets } from '../api/queries';
import { FirstSteps } from '../import/first-steps';
import { CostUnitField, SelfApprovalField } from '../settings/fleet-fields';
import { Action } from '../ui/actions';
import { Form, type Fields } from '../ui/form';
import { Page, Panel } from '../ui/layout';
import { fleetPath } from '../ui/links';
import { Failure, Loaded } from '../ui/states';
import { useCurrentFleet } from './current-fleet';

export function Home() {
  const fleet = useCurrentFleet();
  return (
    <Loaded query={useFleets()}>
      {() => <Navigate replace to={fleet ? fleetPath(fleet.name) : '/new-fleet'} />}
    </Loaded>
  );
}

export function NewFleetPage() {
  const navigate = useNavigate();
  const isFirst = useFleets().data?.length === 0;
  const create = useMutation({
    mutationFn: (fields: Fields) =>
      dataOf(
        api.POST('/v1/fleets', {
          body: {
            name: fields.exact('name').trim(),
            costUnit: fields.text('costUnit'),
            allowSelfApproval: fields.checked('allowSelfApproval'),
          },
        }),
      ),
    onSuccess: ({ name }) => navigate(fleetPath(name, '/import')),
  });
  return (
    <Page
      title={isFirst ? 'Welcome to Evenkeel' : 'New fleet'}
      hint="Find the few moves that take the most load off your busiest server."
    >
      <FirstSteps current={1} />
      <Panel title="Your fleet" hint="A fleet is a set of servers that sites can move between.">
        <div className="padded narrow">
          <Form onSubmit={create.mutate}>
            <TextInput name="name" label="Name" placeholder="production" required autoFocus />
            <CostUnitField />
            <SelfApprovalField />
            <Failure error={create.error} />
            <div>
              <Action
                type="submit"
                label="Create fleet"
                variant="filled"
                needs="admin"
                loading={create.isPending}
              />
            </div>
          </Form>
        </div>
      </Panel>
    </Page>
  );
}
