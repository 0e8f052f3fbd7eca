/** A request that the service understands and turns down. The HTTP layer gives each its status. */
export abstract class Refusal extends Error {}

export class UnauthenticatedError extends Refusal {}
export class ForbiddenError extends Refusal {}
export class NotFoundError extends Refusal {}

/** The request is sound, but the present state does not allow it. */
export class ConflictError extends Refusal {}

export class TooManyRequestsError extends Refusal {
  constructor(
    message: string,
    readonly retryAfterSeconds: number,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
