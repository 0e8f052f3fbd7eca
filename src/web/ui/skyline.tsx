import { amount, percent } from './words';

export interface Layer {
  /** One per server, hottest first. */
  utilisations: number[];
  colour: string;
}

/** In a box one unit wide per server, and one high. */
function outline(utilisations: number[], top: number): string {
  const steps = utilisations.map((utilisation) => `V${(1 - utilisation / top).toFixed(4)}h1`);
  return `M0 1${steps.join('')}V1z`;
}

/**
 * A whole fleet in one small shape, however many servers it has. A level fleet is flat.
 * @param layers From back to front. The first covers every server.
 */
export function Skyline({ layers }: { layers: Layer[] }) {
  const serverCount = layers[0].utilisations.length;
  const top = Math.max(...layers.map(({ utilisations }) => utilisations.at(0) ?? 0)) || 1;
  return (
    <figure className="skyline muted small">
      <span>{percent(top)}</span>
      <svg viewBox={`0 0 ${serverCount} 1`} preserveAspectRatio="none" aria-hidden>
        {layers.map(({ utilisations, colour }) => (
          <path key={colour} d={outline(utilisations, top)} fill={colour} />
        ))}
      </svg>
      <figcaption>All {amount(serverCount)} servers, from hottest to coolest</figcaption>
    </figure>
  );
}
