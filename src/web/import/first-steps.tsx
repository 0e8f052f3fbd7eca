import './import.css';

const STEPS = [
  ['Create a fleet', 'A name is all it needs.'],
  ['Import servers and sites', 'One spreadsheet is enough.'],
  ['Get a plan', 'Nothing moves until you say so.'],
];

/** @param current Counted from 1. */
export function FirstSteps({ current }: { current: number }) {
  return (
    <ol className="first-steps" aria-label="First steps">
      {STEPS.map(([title, hint], place) => (
        <li key={title} aria-current={place + 1 === current ? 'step' : undefined}>
          <span aria-hidden>{place + 1 < current ? '✓' : place + 1}</span>
          <div>
            <strong>{title}</strong>
            <p className="muted small">{hint}</p>
          </div>
        </li>
      ))}
    </ol>
  );
}
