import { Button, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { api } from '../api/client';
import { isWellFormed, setToken } from '../api/token';
import { Form } from '../ui/form';
import { useTitle } from '../ui/layout';
import { Failure } from '../ui/states';
import logo from './logo.svg';

async function signIn(token: string): Promise<void> {
  if (!isWellFormed(token)) throw new Error('A token has no spaces or accented letters.');
  await api.GET('/v1/me', { headers: { authorization: `Bearer ${token}` } });
  setToken(token);
}

/** @param refusal Why the token that this browser had kept no longer works. */
export function SignIn({ refusal }: { refusal: Error | null }) {
  useTitle('Sign in');
  const { mutate, isPending, error } = useMutation({ mutationFn: signIn, gcTime: 0 });
  return (
    <main className="sign-in">
      <img src={logo} alt="" width={40} height={40} />
      <h1>Sign in to Evenkeel</h1>
      <div className="panel">
        <Form onSubmit={(fields) => mutate(fields.exact('token').trim())}>
          <TextInput
            name="token"
            type="password"
            label="Token"
            size="sm"
            autoComplete="current-password"
            autoFocus
            required
            withAsterisk={false}
          />
          <Failure error={error ?? refusal} />
          <Button type="submit" variant="filled" size="sm" loading={isPending}>
            Sign in
          </Button>
        </Form>
      </div>
      <p className="muted">
        An admin can give you a token. The admin’s own was printed at the first start; setting{' '}
        <code>EVENKEEL_ADMIN_TOKEN</code> gives them a new one.
      </p>
    </main>
  );
}
