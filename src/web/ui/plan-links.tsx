import { Link } from 'react-router';
import { planPath } from './links';
import { shortId } from './words';

export function PlanLink({ id }: { id: string }) {
  return <Link to={planPath(id)}>{shortId(id)}</Link>;
}

const NAMED_PLAN = /(?<=\b[Pp]lan )([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})/;

/** A sentence of the service, with the ID of each plan that it names as a short link. */
export function WithPlanLinks({ text }: { text: string }) {
  return text
    .split(NAMED_PLAN)
    .map((part, place) => (place % 2 === 0 ? part : <PlanLink key={place} id={part} />));
}
