import type { ReactNode } from 'react';
import { useRoleRefusal } from '../shell/session';
import { Empty } from '../ui/states';

/** For what other roles may not even read. */
export function AdminOnly({ children }: { children: ReactNode }) {
  const refusal = useRoleRefusal('admin');
  if (!refusal) return children;
  return (
    <div className="panel">
      <Empty title="Only admins can see this.">{refusal}</Empty>
    </div>
  );
}
