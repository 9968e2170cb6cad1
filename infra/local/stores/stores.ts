import type { Resources } from '../../../shared/platform/aws/resources.ts';
import type { Crew } from '../crew.ts';
import type { DataFolder } from '../data-folder.ts';
import type { Endpoints } from '../host-file.ts';

export interface StoreSetting {
  readonly crew: Crew;
  readonly folder: DataFolder;
  /** Starts the name of each queue and key, and is the name of the table. */
  readonly prefix: string;
  notice(text: string): void;
}

/** The queues, keys and table of one host. */
export interface Stores extends Pick<Resources, 'queues' | 'kmsKeys'> {
  readonly endpoints: Endpoints;
  /** Flags for the Node of the functions and the edge. */
  readonly nodeFlags?: Record<'edge' | 'functions', string[]>;
  /** Resolves once the table can be used. The functions load meanwhile. */
  provisionTable(): Promise<void>;
  warmTable?(): Promise<void>;
}
