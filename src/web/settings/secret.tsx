import { Button, CopyButton } from '@mantine/core';
import { Notice } from '../ui/status';

function Copyable({ label, value }: { label: string; value: string }) {
  return (
    <div>
      <div className="row spread">
        <strong>{label}</strong>
        {/* Browsers offer the clipboard only over HTTPS and on localhost. */}
        {isSecureContext && (
          <CopyButton value={value}>
            {({ copied, copy }) => (
              <span className="row-actions">
                <Button onClick={copy}>{copied ? 'Copied' : 'Copy'}</Button>
              </span>
            )}
          </CopyButton>
        )}
      </div>
      <pre className="secret">{value}</pre>
    </div>
  );
}

/** @param values By their labels. */
export function Secret({ values }: { values: Record<string, string> }) {
  return (
    <>
      <Notice tone="warning">Copy this now. It is shown only this once.</Notice>
      {Object.entries(values).map(([label, value]) => (
        <Copyable key={label} label={label} value={value} />
      ))}
    </>
  );
}
