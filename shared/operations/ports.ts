import type { Facts } from '../cards/card-file/facts.ts';
import type { HostPorts } from '../cards/ports.ts';
import type { KeyStore } from '../hsm/key-store/key-store.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import type { Reach } from '../platform/http/destination.ts';
import type { KmsKey } from '../platform/kms/kms.ts';
import type { QueuedMessage } from '../platform/queue/drain.ts';
import type { ChangeEvent } from '../webhooks/change-events.ts';
import type { SimulationPorts } from './simulate/terminal.ts';

/** For storing payment keys. Only the key operations are given the means to wrap one. */
export interface KeyPorts extends HostPorts {
  readonly paymentKms: KmsKey;
}

export interface ApiKeyPorts extends HostPorts {
  /** Lets the `api` function find cards. A host's first API key comes from the command line, which does this for it. */
  readonly shareHashKey?: () => Promise<void>;
}

/** For making a card's CVVs and PIN value. */
export interface CardDataPorts extends HostPorts {
  readonly keys: KeyStore;
}

export interface WebhookPorts extends HostPorts {
  /** Wraps the secrets of webhooks. */
  readonly webhookKms: KmsKey;
  readonly reach: Reach;
}

/** For a change that is in force only once the functions' caches have expired. */
export interface WaitingPorts extends HostPorts {
  readonly sleep: (delayMs: number) => Promise<void>;
}

/** For work that takes long enough to show how far it is. */
export interface ProgressPorts extends HostPorts {
  readonly withProgress?: <T>(
    step: { label: string; total: number },
    work: (onProgress: (done: number) => void) => Promise<T>,
  ) => Promise<T>;
}

export interface ImportPorts extends ProgressPorts {
  /** Without it, the check of a card file remembers its rows in memory. */
  readonly openFacts?: () => Facts;
}

export const unwatched: NonNullable<ProgressPorts['withProgress']> = (_step, work) => work(() => {});

type Visit = (message: QueuedMessage) => Promise<'keep' | 'delete'>;

export interface DeadLetterPorts extends HostPorts {
  readonly deadLetters: {
    /** The queues that have a dead-letter queue. */
    readonly queues: readonly string[];
    drain(queue: string, limit: number, visit: Visit): Promise<void>;
    /** Approximate. It takes no letter, so it hides none from a list. */
    count(queue: string): Promise<number>;
    sendBack(queue: string, body: string): Promise<void>;
    /** What a body says of itself without being opened. */
    labelOf(body: string): { type: string; id?: string; link?: string };
  };
}

export interface EventPorts extends HostPorts {
  readonly events: {
    drain(limit: number, visit: Visit): Promise<void>;
    publish(entry: JournalEntry): Promise<void>;
    publishChange(event: ChangeEvent): Promise<void>;
    /** Hands an event to whoever takes it. The event is deleted from the queue only after this resolves. */
    deliver(body: string): Promise<void>;
  };
}

export interface ForwarderPorts extends HostPorts {
  /** Has store and forward send what is due now, rather than at its next scheduled round. */
  readonly promptForwarder: () => Promise<void>;
}

export interface ListPorts extends HostPorts {
  /** Lets a list read without bound, as for what is not yet migrated. The API's functions may not scan. */
  readonly mayScan?: boolean;
}

export interface PromptPorts extends HostPorts {
  /** Has the jobs be worked on now, rather than at the next scheduled round. */
  readonly promptJobs: () => Promise<void>;
}

export interface JobPorts extends HostPorts {
  readonly events: Pick<EventPorts['events'], 'publish' | 'publishChange'>;
}

/** All that is done through queues, but for taking events, which needs someone to hand them to. */
export type QueuePorts = Omit<
  DeadLetterPorts & ForwarderPorts & PromptPorts & JobPorts & ClearingPorts,
  keyof HostPorts
>;

export interface ClearingPorts extends HostPorts {
  /** Has the clearing function take up new files now, rather than at its next scheduled round. */
  readonly promptClearing: () => Promise<void>;
}

/** Enough for every operation. */
export type OperationPorts = KeyPorts &
  ApiKeyPorts &
  CardDataPorts &
  ClearingPorts &
  WebhookPorts &
  SimulationPorts &
  WaitingPorts &
  ImportPorts &
  DeadLetterPorts &
  EventPorts &
  PromptPorts &
  ListPorts &
  ForwarderPorts;
