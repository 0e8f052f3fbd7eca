import './shell.css';
import { useDidUpdate } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { useRef } from 'react';
import { Outlet, ScrollRestoration, useLocation } from 'react-router';
import { api, dataOf, hasStatus } from '../api/client';
import { useToken } from '../api/token';
import { Loaded } from '../ui/states';
import { Session } from './session';
import { Sidebar } from './sidebar';
import { SignIn } from './sign-in';

/** A new page takes the focus, so that the keyboard need not go through the rest of the sidebar. */
function Content() {
  const main = useRef<HTMLElement>(null);
  useDidUpdate(() => {
    if (!main.current?.contains(document.activeElement))
      main.current?.focus({ preventScroll: true });
  }, [useLocation().pathname]);
  return (
    <main ref={main} id="content" className="stack" tabIndex={-1}>
      <Outlet />
    </main>
  );
}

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
        <Content />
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
