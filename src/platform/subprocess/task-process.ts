import { fork, type ChildProcess } from 'node:child_process';
import { readFileSync, writeFile } from 'node:fs';
import type { Socket } from 'node:net';
import { getPriority, setPriority } from 'node:os';

const IDLE_MS = 60_000;

/** Requests come first when the cores are all busy, and Linux kills the task first for memory. */
function demote(pid: number): void {
  writeFile(`/proc/${pid}/oom_score_adj`, '1000', () => undefined);
  try {
    setPriority(pid, Math.min(getPriority() + 10, 19));
  } catch {
    // Some sandboxes forbid it. The task runs all the same.
  }
}

/** A process that runs one task at a time. Starting it takes longer than most tasks do. */
export class TaskProcess {
  /** At most one per module and memory limit. */
  private static readonly idle = new Map<string, TaskProcess>();

  readonly child: ChildProcess;
  /** The end of what it has written there. */
  stderr = '';
  private expiry?: NodeJS.Timeout;

  private constructor(
    private readonly key: string,
    module: URL,
    memoryMb: number,
  ) {
    this.child = fork(module, [process.pid, memoryMb].map(String), {
      execArgv: [`--max-old-space-size=${memoryMb}`],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      env: {},
    });
    this.child.stderr?.on('data', (chunk: Buffer) => {
      this.stderr = (this.stderr + chunk.toString()).slice(-8_000);
    });
    this.child.on('error', () => this.leaveIdle()).on('exit', () => this.leaveIdle());
    if (this.child.pid) demote(this.child.pid);
  }

  static take(module: URL, memoryMb: number): TaskProcess {
    const key = `${memoryMb} ${module.href}`;
    const taken = TaskProcess.idle.get(key) ?? new TaskProcess(key, module, memoryMb);
    taken.leaveIdle();
    taken.holdParentOpen('ref');
    return taken;
  }

  /** Keeps the process for the next task, for a while. */
  keep(): void {
    if (TaskProcess.idle.has(this.key) || !this.child.connected) {
      this.end();
      return;
    }
    TaskProcess.idle.set(this.key, this);
    this.stderr = '';
    this.expiry = setTimeout(() => this.end(), IDLE_MS).unref();
    this.holdParentOpen('unref');
  }

  /** How long it has been ready to run while others had the cores. Only Linux tells. */
  starvedMs(): number {
    try {
      const schedule = readFileSync(`/proc/${String(this.child.pid)}/schedstat`, 'utf8');
      return Number(schedule.split(' ')[1]) / 1e6 || 0;
    } catch {
      return 0;
    }
  }

  end(): void {
    this.leaveIdle();
    this.child.kill('SIGKILL');
  }

  private leaveIdle(): void {
    clearTimeout(this.expiry);
    if (TaskProcess.idle.get(this.key) === this) TaskProcess.idle.delete(this.key);
  }

  private holdParentOpen(method: 'ref' | 'unref'): void {
    const { child } = this;
    for (const handle of [child, child.channel, child.stderr as Socket | null]) handle?.[method]();
  }
}
