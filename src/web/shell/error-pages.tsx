import { Link, useRouteError } from 'react-router';
import { Page } from '../ui/layout';
import { Empty, Failure } from '../ui/states';

export function NotFoundPage() {
  return (
    <Page title="Not found">
      <Empty title="There is no page at this address.">
        <Link to="/">Go to the overview</Link>
      </Empty>
    </Page>
  );
}

/** Also shown after an upgrade, when this tab asks for a script that the service no longer has. */
export function CrashPage() {
  const error = useRouteError();
  return (
    <Page title="This page could not be shown">
      <Failure
        error={error instanceof Error ? error : new Error(String(error))}
        retry={() => location.reload()}
      />
    </Page>
  );
}
