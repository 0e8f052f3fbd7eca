import { Textarea, TextInput } from '@mantine/core';
import { useState } from 'react';
import { api, inFleet } from '../api/client';
import type { Source } from '../api/types';
import { useFleet } from '../shell/current-fleet';
import { FormAction } from '../ui/actions';
import { NumberField, Select, type Fields } from '../ui/form';

function readCredentials(fields: Fields) {
  switch (fields.choice('credentials', ['none', 'keep', 'token', 'password'])) {
    case 'none':
      return null;
    case 'keep':
      return undefined;
    case 'token':
      return { token: fields.exact('secret').trim() };
    case 'password':
      return { username: fields.exact('username'), password: fields.exact('secret') };
  }
}

function CredentialFields({ areSet = false }: { areSet?: boolean }) {
  const [kind, setKind] = useState(areSet ? 'keep' : 'none');
  const options = {
    ...(areSet && { keep: 'Keep the current ones' }),
    none: 'None',
    token: 'Bearer token',
    password: 'User and password',
  };
  return (
    <div className="fields">
      <Select
        name="credentials"
        label="Credentials"
        options={options}
        value={kind}
        onChange={({ target }) => setKind(target.value)}
      />
      {kind === 'password' && (
        <TextInput name="username" label="User" autoComplete="off" required />
      )}
      {(kind === 'password' || kind === 'token') && (
        <TextInput
          name="secret"
          type="password"
          label={kind === 'token' ? 'Token' : 'Password'}
          autoComplete="new-password"
          required
        />
      )}
    </div>
  );
}

export function EditSource({ source }: { source?: Source }) {
  const { name } = useFleet();
  const save = (fields: Fields) =>
    api.PUT('/v1/fleets/{fleet}/source', {
      ...inFleet(name),
      body: {
        url: fields.exact('url').trim(),
        query: fields.exact('query'),
        siteLabel: fields.text('siteLabel'),
        stepSeconds: fields.number('stepSeconds'),
        intervalSeconds: fields.number('intervalSeconds'),
        credentials: readCredentials(fields),
      },
    });
  return (
    <FormAction
      label={source ? 'Edit' : 'Connect Prometheus'}
      variant={source ? 'default' : 'filled'}
      title="Prometheus source"
      confirm="Save and pull"
      needs="admin"
      wide
      run={save}
    >
      <TextInput
        name="url"
        type="url"
        label="URL"
        placeholder="http://prometheus:9090"
        defaultValue={source?.url}
        required
        data-autofocus
      />
      <Textarea
        name="query"
        label="Query"
        description="PromQL that gives one series per site."
        placeholder="sum by (site) (rate(http_requests_total[1h]))"
        defaultValue={source?.query}
        rows={3}
        required
      />
      <div className="fields">
        <TextInput
          name="siteLabel"
          label="Label that names the site"
          placeholder="site"
          defaultValue={source?.siteLabel}
        />
        <NumberField
          name="stepSeconds"
          label="Seconds between samples"
          placeholder="Default"
          step={1}
          defaultValue={source?.stepSeconds}
        />
        <NumberField
          name="intervalSeconds"
          label="Seconds between pulls"
          placeholder="Default"
          step={1}
          defaultValue={source?.intervalSeconds}
        />
      </div>
      <CredentialFields areSet={source?.hasCredentials} />
    </FormAction>
  );
}
