import { useQuery } from '@tanstack/react-query';
import { Link } from 'react-router';
import { planQuery } from '../api/queries';
import { useFleet } from '../shell/current-fleet';
import { useFilter } from '../ui/filters';
import { Page } from '../ui/layout';
import { fleetPath } from '../ui/links';
import { Empty, Loaded } from '../ui/states';
import { RequestForm } from './request-form';

/** An earlier plan's request, for the loads of now. */
function LikePlan({ id }: { id: string }) {
  const plan = useQuery(planQuery(id));
  return (
    <Loaded query={plan}>
      {({ request }) => <RequestForm initial={{ ...request, until: undefined }} />}
    </Loaded>
  );
}

export function NewPlanPage() {
  const { name, siteCount } = useFleet();
  const [like] = useFilter('like');
  const [window] = useFilter('window');
  const [statistic] = useFilter('statistic');
  const form = like ? <LikePlan id={like} /> : <RequestForm initial={{ window, statistic }} />;
  return (
    <Page title="New plan" hint="A plan changes nothing until it is approved and carried out.">
      {siteCount > 0 ? (
        form
      ) : (
        <div className="panel">
          <Empty title="There are no sites to move yet.">
            <Link to={fleetPath(name, '/import')}>Import them from a file</Link>
          </Empty>
        </div>
      )}
    </Page>
  );
}
