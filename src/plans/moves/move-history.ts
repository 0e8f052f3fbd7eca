import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database, type Row, type Transaction } from '../../platform/database/database.js';
import { NotFoundError } from '../../platform/errors.js';
import { readCursor, toPage, type Page } from '../../platform/http/page.js';
import { findPlan } from '../plan-records.js';
import type { MoveQuery, MoveView } from './move.schema.js';

export function presentMove({ planId, startedAt, finishedAt, ...move }: Row.Move): MoveView {
  return {
    ...move,
    startedAt: startedAt?.toISOString() ?? null,
    finishedAt: finishedAt?.toISOString() ?? null,
  };
}

export async function findMove(tx: Transaction, planId: string, number: number): Promise<Row.Move> {
  const move = await tx.move.findUnique({ where: { planId_number: { planId, number } } });
  if (!move) throw new NotFoundError(`Plan ${planId} has no move ${number}.`);
  return move;
}

@Injectable()
export class MoveHistory {
  constructor(private readonly database: Database) {}

  async list(id: string, query: MoveQuery): Promise<Page<MoveView>> {
    const rows = await this.database.move.findMany({
      where: {
        planId: (await findPlan(this.database, id)).id,
        status: query.status,
        wave: query.wave,
        number: { gt: readCursor(query, z.int32()) },
      },
      orderBy: { number: 'asc' },
      take: query.limit + 1,
    });
    return toPage(rows, query, (row) => row.number, presentMove);
  }

  async get(id: string, number: number): Promise<MoveView> {
    return presentMove(await findMove(this.database, id, number));
  }
}
