import { useSyncExternalStore } from 'react';

// Local storage, so that a link to a plan opens signed in, in whichever tab.
const KEY = 'evenkeel.token';
const CHANGED = 'storage';

export const readToken = () => localStorage.getItem(KEY);

export function setToken(token: string | null): void {
  if (token === null) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, token);
  // Browsers tell only the other tabs.
  dispatchEvent(new Event(CHANGED));
}

export function onTokenChange(listener: () => void): () => void {
  let known = readToken();
  const compare = () => {
    if (readToken() === known) return;
    known = readToken();
    listener();
  };
  addEventListener(CHANGED, compare);
  return () => removeEventListener(CHANGED, compare);
}

export const useToken = () => useSyncExternalStore(onTokenChange, readToken);

/** What a header can carry. */
export const isWellFormed = (token: string) => /^[\x21-\x7e]+$/.test(token);

/** Signs in from a link that ends in `#token=…`, and takes the token out of the address bar. */
export function watchSignInLinks(): void {
  const follow = () => {
    const token = /^#token=(.*)$/.exec(location.hash)?.[1];
    if (token === undefined) return;
    history.replaceState(history.state, '', location.pathname + location.search);
    if (isWellFormed(token)) setToken(token);
  };
  follow();
  addEventListener('hashchange', follow);
}
