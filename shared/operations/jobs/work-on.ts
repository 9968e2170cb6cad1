import { inGroups } from '../../platform/in-groups.ts';
import { describeError } from '../../platform/log/log.ts';
import type { Table } from '../../platform/table/table.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import type { JobPorts } from '../ports.ts';
import { findJob, type JobKind, workPartitions } from './job-kind.ts';

/** `yielded` means that another process is at work on the job, or that the table is busy. */
export type Progress = 'ended' | 'more' | 'yielded';

const mostFailures = 5;

async function takeSteps<State>(ports: JobPorts, kind: JobKind<State>, id: string, untilMs: number) {
  const ref = kind.ref(id);
  const start = new UnitOfWork(ports.table);
  const job = await findJob(start, kind, id);
  if (job.status !== 'running') return 'ended';
  let version = start.versionOf(ref);
  for await (const { unit, state, isLast } of kind.steps(ports, job)) {
    await unit.read(ref);
    // Each step builds on the one before it, so the job must be as this process left it.
    if (unit.versionOf(ref) !== version) return 'yielded';
    const ending = isLast && ({ status: 'done', endedAtMs: ports.now() } as const);
    unit.put(ref, { ...job, ...ending, state, failures: undefined, error: undefined });
    if (!(await unit.commit())) return 'yielded';
    version += 1;
    if (isLast) return 'ended';
    if (ports.now() >= untilMs) return 'more';
  }
  throw new Error(`a ${kind.name} ran out of steps before its last`);
}

const noteFailure = <State>({ table, now }: JobPorts, kind: JobKind<State>, id: string, error: string) =>
  transact(table, async (unit) => {
    const job = await findJob(unit, kind, id);
    if (job.status !== 'running') return;
    const failures = (job.failures ?? 0) + 1;
    const ending = failures >= mostFailures && ({ status: 'failed', endedAtMs: now() } as const);
    unit.put(kind.ref(id), { ...job, ...ending, failures, error });
  });

async function sweepPartition(table: Table, partition: string, hasTime: () => boolean): Promise<Progress> {
  for await (const items of inGroups(table.query(partition, { pageSize: 500 }), 100)) {
    const writes = items.map(({ pk, sk, version }) => ({
      kind: 'delete' as const,
      key: { pk, sk },
      expectedVersion: Number(version),
    }));
    if (!(await table.commit(writes))) return 'yielded';
    if (!hasTime()) return 'more';
  }
  return 'ended';
}

async function sweep<State>({ table, now }: JobPorts, kind: JobKind<State>, id: string, untilMs: number) {
  const swept = await Promise.all(workPartitions(id).map((each) => sweepPartition(table, each, () => now() < untilMs)));
  const left = swept.find((progress) => progress !== 'ended');
  if (left) return left;
  await transact(table, async (unit) => {
    const job = await findJob(unit, kind, id);
    if (!job.isSwept) unit.put(kind.ref(id), { ...job, isSwept: true });
  });
  return 'ended';
}

/** Takes a job on by at least one step, and until `untilMs` if it has so much to do. A fault is noted, and thrown. */
export async function workOn<State>(
  ports: JobPorts,
  kind: JobKind<State>,
  id: string,
  untilMs: number,
): Promise<Progress> {
  const progress = await takeSteps(ports, kind, id, untilMs).catch(async (error: unknown) => {
    await noteFailure(ports, kind, id, describeError(error));
    throw error;
  });
  return progress === 'ended' ? sweep(ports, kind, id, untilMs) : progress;
}
