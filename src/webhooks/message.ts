import type { Row } from '../platform/database/database.js';
import { sentenceFor, type EventType, type Facts } from './sentences.js';

const SLACK_BLOCK_LENGTH = 3_000;

export interface MessageContext {
  format: string;
  fleet: string | null;
  publicUrl: string;
}

function forSlack(text: string): string {
  const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  if (escaped.length <= SLACK_BLOCK_LENGTH) return escaped;
  // The cut leaves no half of an escape or of a surrogate pair.
  return `${escaped.slice(0, SLACK_BLOCK_LENGTH - 1).replace(/&[a-z]*$|\p{Cs}$/u, '')}…`;
}

/** Names and comments are in a plain block, so they can neither format, link nor mention. */
function slackMessage(text: string, url: string | null): object {
  const escaped = forSlack(text);
  const link = url && `<${url}|Open the plan>`;
  return {
    text: link ? `${escaped} ${link}` : escaped,
    blocks: [
      { type: 'section', text: { type: 'plain_text', text: escaped, emoji: false } },
      ...(link ? [{ type: 'section', text: { type: 'mrkdwn', text: link } }] : []),
    ],
  };
}

/** The body of the message that tells of an event. */
export function bodyOf(event: Row.Event, { format, fleet, publicUrl }: MessageContext): string {
  const { type, actor, planId } = event;
  // A migration script's output may hold secrets, so it stays in the service.
  const { output, ...details } = event.data as Record<string, unknown>;
  const message = sentenceFor(type as EventType, { ...details, actor } as Facts);
  const url = planId && `${publicUrl}/plans/${planId}`;
  if (format === 'slack') {
    return JSON.stringify(slackMessage(fleet ? `${fleet}: ${message}` : message, url));
  }
  const data = { eventId: Number(event.id), fleet, planId, actor, message, url, ...details };
  return JSON.stringify({ type, timestamp: event.at.toISOString(), data });
}
