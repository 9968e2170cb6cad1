import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import type { AuditStamp } from '../../platform/audit-records.ts';
import { notFound } from '../../platform/refusal.ts';
import { type ItemKind, itemKind, type Ref } from '../../platform/table/item-kind.ts';
import { shardOf } from '../../platform/table/shard.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import type { JobPorts } from '../ports.ts';

export const jobStatusSchema = z.enum(['running', 'done', 'failed', 'cancelled']);

const headingSchema = z.object({
  id: z.string(),
  status: jobStatusSchema,
  createdAtMs: z.int(),
  createdBy: z.string(),
  endedAtMs: z.int().optional(),
  /** How many tries in a row have failed, and why the last one did. */
  failures: z.int().optional(),
  error: z.string().optional(),
  /** It has ended, and its working items are deleted. */
  isSwept: z.boolean().optional(),
});

/** Work of many commits, which can be taken up from its stored `state` by any process. */
export type Job<State> = z.infer<typeof headingSchema> & { readonly state: State };

/** A part of a job's work. What it wrote to `unit` commits together with the state that it reached. */
export interface Step<State> {
  readonly unit: UnitOfWork;
  readonly state: State;
  readonly isLast?: boolean;
}

/** In the table's index, the jobs that have work left. */
export const jobList = 'jobs';

export interface JobKind<State> {
  readonly name: string;
  readonly items: ItemKind<Job<State>>;
  readonly partition: string;
  ref(id: string): Ref<Job<State>>;
  /** Goes on from the job's state. It may be stopped after any step, and no step may take long. */
  steps(ports: JobPorts, job: Job<State>): AsyncIterable<Step<State>>;
}

export function jobKind<State>(name: string, state: z.ZodType<State>, steps: JobKind<State>['steps']): JobKind<State> {
  const schema = z.object({ ...headingSchema.shape, state: z.unknown() });
  const items = itemKind<Job<State>>(
    `${name}-job`,
    schema.transform((job) => ({ ...job, state: state.parse(job.state) })),
    ({ isSwept, createdAtMs }) => (isSwept ? {} : { dueList: jobList, dueAtMs: createdAtMs }),
  );
  const partition = `jobs#${name}`;
  return { name, items, partition, ref: (id) => items.at(partition, id), steps };
}

const idPattern = /^[0-9a-z]{9}-[0-9a-z]{12}$/;

/** Ids sort by time. They are not all digits, so that none is taken for a card's number. */
export function addJob<State>(unit: UnitOfWork, kind: JobKind<State>, by: AuditStamp, state: State): Job<State> {
  const id = `${by.atMs.toString(36).padStart(9, '0')}-j${randomBytes(6).toString('hex').slice(1)}`;
  const job = { id, status: 'running', createdAtMs: by.atMs, createdBy: by.actor, state } as const;
  unit.put(kind.ref(id), job);
  return job;
}

export async function findJob<State>(unit: UnitOfWork, kind: JobKind<State>, id: string): Promise<Job<State>> {
  const job = idPattern.test(id) ? await unit.read(kind.ref(id)) : undefined;
  if (!job) throw notFound(`${kind.name}-not-found`, `there is no ${kind.name} with that id`);
  return job;
}

/** Where a job keeps its working items. They are spread, since one partition takes 1,000 write units a second. */
export const workPartitions = (jobId: string): string[] =>
  Array.from({ length: 16 }, (_, shard) => `job-work#${jobId}#${shard}`);

export const workPartition = (jobId: string, seed: string): string => `job-work#${jobId}#${shardOf(seed, 16)}`;

/** A transaction takes 100 writes, and the rest is left for the last item of a step and for the job itself. */
export const isStepFull = (unit: UnitOfWork): boolean => unit.writeCount >= 80;

/** The key of the last item that a job has taken from a scan. */
export const scanPlaceSchema = z.object({ pk: z.string(), sk: z.string() }).optional();
