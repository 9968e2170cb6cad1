import type { Config } from '../shared/config/config.ts';
import { webhookKeyPurpose } from '../shared/webhooks/secrets.ts';

const hour = 3_600;
const fortnight = 14 * 24 * hour;

/**
 * Every queue, each with a dead-letter queue of the same retention. One that can hold a track, PIN block or CVV keeps
 * its messages for an hour.
 */
export const queues = {
  decode: { retentionSeconds: hour },
  crypto: { retentionSeconds: hour },
  risk: { retentionSeconds: hour },
  reversal: { retentionSeconds: fortnight },
  advice: { retentionSeconds: fortnight },
  reconcile: { retentionSeconds: fortnight },
  network: { retentionSeconds: hour },
  keys: { retentionSeconds: hour },
  terminal: { retentionSeconds: hour },
  banking: { retentionSeconds: hour },
  forward: { retentionSeconds: hour },
  /** It holds only timers. The store-and-forward messages themselves are in the table. */
  'advice-retry': { retentionSeconds: hour },
  respond: { retentionSeconds: hour },
  webhooks: { retentionSeconds: fortnight },
  /** It holds only ticks. The jobs themselves are in the table. */
  jobs: { retentionSeconds: hour },
  /** It holds only the names of files. Their records are in the table. */
  clearing: { retentionSeconds: hour },
  /** Read by the user's own systems. */
  published: { retentionSeconds: fortnight },
} as const;
export type QueueName = keyof typeof queues;

export const deadLetterName = (queue: string): string => `${queue}-dead`;

/** Deliveries of a message before it goes to the dead-letter queue. */
export const maxReceiveCount = 5;

/** `edge` stands for the reply queue of any edge task. */
export type Output = QueueName | 'edge';

export interface Permissions {
  readonly outputs: readonly Output[];
  readonly table?: 'read' | 'write';
  /** `unwrap` is kms:Decrypt; `wrap` adds kms:GenerateDataKey and kms:Encrypt. */
  readonly keys: { readonly [key in 'transit' | 'pan' | 'payment']?: 'unwrap' | 'wrap' };
  /** kms:Decrypt under the `pan` key, for what was wrapped with this `purpose` and nothing else. */
  readonly unwrapsOnly?: string;
  /** It may read the whole table. */
  readonly scans?: true;
  /** It may take dead letters from every queue, and put them back. */
  readonly redrives?: true;
}

export interface FunctionSpec extends Permissions {
  readonly name: string;
  /** The module that exports `handler`, from the package's root. */
  readonly entry: string;
  /** `stream` is the table's stream, filtered to new items of the kinds in `streamKinds`. */
  readonly inputs: readonly (QueueName | 'stream')[];
  readonly streamKinds?: readonly string[];
  /** For long work: it takes one message at a time, in so many invocations at most. */
  readonly maxConcurrency?: number;
}

const ledgerAccess = { table: 'write', keys: { transit: 'unwrap', pan: 'wrap' } } as const;

/** Work that a schedule or the stream starts comes with no data key to seal under. */
const timerAccess = { table: 'write', keys: { transit: 'wrap', pan: 'wrap' } } as const;

const stage = (name: QueueName, permissions: Permissions): FunctionSpec => ({
  name,
  entry: `functions/${name}/handler.ts`,
  inputs: [name],
  ...permissions,
});

/** The queues of the functions that act on requests. */
const owners = [
  'risk',
  'reversal',
  'advice',
  'reconcile',
  'network',
  'keys',
  'terminal',
  'banking',
  'forward',
] as const;

/** The queues of the functions that decide requests for our own cards, and so may ask a product's decision service. */
export const decidingQueues: readonly QueueName[] = ['risk', 'terminal', 'banking'];

const stages = [
  stage('decode', { outputs: ['crypto', ...owners, 'respond'], keys: { transit: 'unwrap' } }),
  stage('crypto', {
    outputs: [...owners, 'respond'],
    table: 'read',
    keys: { transit: 'unwrap', pan: 'unwrap', payment: 'unwrap' },
  }),
  // Risk and network hand on what an earlier release left on their queues for keys, terminal or banking.
  stage('risk', { outputs: ['respond', 'reversal', 'network', 'terminal', 'banking'], ...ledgerAccess }),
  stage('reversal', { outputs: ['respond', 'edge', 'reversal', 'advice'], ...ledgerAccess }),
  stage('advice', { outputs: ['respond'], ...ledgerAccess }),
  stage('reconcile', { outputs: ['respond'], ...ledgerAccess }),
  stage('network', { outputs: ['respond', 'edge', 'keys', 'terminal', 'banking'], ...ledgerAccess }),
  stage('keys', { outputs: ['respond'], table: 'write', keys: { transit: 'unwrap', pan: 'wrap', payment: 'wrap' } }),
  stage('terminal', { outputs: [...owners.filter((owner) => owner !== 'terminal'), 'respond'], ...ledgerAccess }),
  stage('banking', { outputs: ['respond', 'banking'], ...ledgerAccess }),
  stage('forward', { outputs: ['respond', 'reversal', 'network', 'forward', 'advice-retry'], ...timerAccess }),
  stage('respond', { outputs: ['edge', 'network'], table: 'read', keys: { transit: 'unwrap', payment: 'unwrap' } }),
];

/** Reads every stage's queue, so that a change of mode strands no message. */
const fused: FunctionSpec = {
  name: 'fused',
  entry: 'functions/fused.ts',
  inputs: stages.flatMap((each) => each.inputs),
  outputs: ['edge', 'reversal', 'banking', 'forward', 'advice-retry'],
  table: 'write',
  keys: { transit: 'wrap', pan: 'wrap', payment: 'wrap' },
};

const publish: FunctionSpec = {
  name: 'publish',
  entry: 'functions/publish/handler.ts',
  inputs: ['stream'],
  streamKinds: ['journal', 'change'],
  outputs: ['published', 'webhooks'],
  table: 'read',
  keys: {},
};

/** It stays apart in fused mode too, since it talks to the outside and waits for it. */
const webhooks = stage('webhooks', { outputs: ['webhooks'], table: 'write', keys: {}, unwrapsOnly: webhookKeyPurpose });

/** It stays apart in fused mode too, so that no request shares an invocation with a long job. */
const jobs = stage('jobs', { outputs: ['jobs', 'published'], table: 'write', scans: true, keys: {} });

const adviceRetry: FunctionSpec = {
  ...stage('advice-retry', { outputs: ['respond', 'advice-retry'], ...timerAccess }),
  inputs: ['advice-retry', 'stream'],
  streamKinds: ['owed'],
};

/** It stays apart in fused mode too, so that a large file takes nothing from authorizations. */
const clearing = { ...stage('clearing', { outputs: ['clearing'], ...timerAccess }), maxConcurrency: 8 };

/** Only a deployment with a clearing bucket has it. Its queue is the bucket's own. */
export const clearingIntake: FunctionSpec = {
  name: 'clearing-intake',
  entry: 'functions/clearing-intake/handler.ts',
  inputs: [],
  outputs: ['clearing'],
  table: 'write',
  keys: { pan: 'wrap' },
};

export const functionsOf = (mode: Config['mode']): readonly FunctionSpec[] => [
  ...(mode === 'fused' ? [fused] : stages),
  adviceRetry,
  publish,
  webhooks,
  jobs,
  clearing,
];

/** Beside these, an edge task makes, reads and removes its own reply queue, and sweeps those of dead tasks. */
export const edgePermissions: Permissions = {
  outputs: ['decode', 'reversal', 'network', 'forward', 'advice-retry'],
  table: 'write',
  keys: { transit: 'wrap' },
};

/** Each puts `tickBody(job)` on its queue. */
export const schedules = [
  { job: 'expire-holds', queue: 'reversal', everySeconds: 60 },
  { job: 'erase-pins', queue: 'network', everySeconds: 3_600 },
  { job: 'time-outs', queue: 'forward', everySeconds: 60 },
  { job: 'member-orders', queue: 'banking', everySeconds: 60 },
  { job: 'send-owed', queue: 'advice-retry', everySeconds: 60 },
  { job: 'clearing', queue: 'clearing', everySeconds: 60 },
  { job: 'webhooks', queue: 'webhooks', everySeconds: 60 },
  { job: 'jobs', queue: 'jobs', everySeconds: 60 },
] as const;
