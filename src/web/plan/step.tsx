import type { ReactNode } from 'react';
import { Notice, type Tone } from '../ui/status';

export interface StepProps {
  tone: Tone;
  title: ReactNode;
  actions: ReactNode;
  children?: ReactNode;
}

/** The bar under a plan's headline. On a phone its actions stay at the foot of the screen. */
export function Step({ tone, title, actions, children }: StepProps) {
  return (
    <section className="next-step" aria-label="Next step">
      <Notice tone={tone} action={<span className="step-actions row">{actions}</span>}>
        <strong>{title}</strong>
        {children}
      </Notice>
    </section>
  );
}
