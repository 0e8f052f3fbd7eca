import { useLocalStorage } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import { Outlet, useOutletContext, useParams } from 'react-router';
import { fleetQuery, useFleets } from '../api/queries';
import type { Fleet } from '../api/types';
import { Loaded } from '../ui/states';

const useLastFleet = () =>
  useLocalStorage({ key: 'evenkeel.fleet', defaultValue: '', getInitialValueInEffect: false });

/** Makes the sidebar follow the page. */
export function useVisit(fleet: string): void {
  const [, setLast] = useLastFleet();
  useEffect(() => setLast(fleet), [fleet, setLast]);
}

/** The fleet in the address, else the one last visited, else the first. */
export function useCurrentFleet(): Fleet | undefined {
  const fleets = useFleets().data ?? [];
  const [last] = useLastFleet();
  const { fleet: wanted = last } = useParams();
  return fleets.find(({ name }) => name === wanted) ?? fleets.at(0);
}

/** Loads the fleet for the pages under /fleets/NAME, which read it with `useFleet`. */
export function FleetPages() {
  const { fleet: name = '' } = useParams();
  useVisit(name);
  const fleet = useQuery(fleetQuery(name));
  return <Loaded query={fleet}>{(data) => <Outlet key={name} context={data} />}</Loaded>;
}

export const useFleet = () => useOutletContext<Fleet>();
