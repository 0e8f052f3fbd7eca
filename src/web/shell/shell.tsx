import './shell.css';
import { useQuery } from '@tanstack/react-query';
import { Outlet, ScrollRestoration } from 'react-router';
import { api, dataOf, hasStatus } from '../api/client';
import { useToken } from '../api/token';
import { Loaded } from '../ui/states';
import { Session } from './session';
import { Sidebar } from './sidebar';
import { SignIn } from './sign-in';

function SignedIn() {
  const me = useQuery({ queryKey: ['me'], queryFn: () => dataOf(api.GET('/v1/me')) });
  if (hasStatus(me.error, 401)) return <SignIn refusal={me.error} />;
  if (!me.data) {
    return (
      <main className="sign-in">
        <Loaded query={me}>{() => null}</Loaded>
      </main>
    );
  }
  return (
    <Session value={me.data}>
      <div className="shell">
        <a className="skip-link" href="#content">
          Skip to the content
        </a>
        <Sidebar />
        <main id="content" className="stack">
          <Outlet />
        </main>
      </div>
      <ScrollRestoration />
    </Session>
  );
}

/** Signing in leaves the address alone, so a link to a plan leads on to that plan. */
export function Shell() {
  const token = useToken();
  return token ? <SignedIn key={token} /> : <SignIn refusal={null} />;
}
