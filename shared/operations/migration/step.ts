import type { HostPorts } from '../../cards/ports.ts';
import type { Item } from '../../platform/table/table.ts';

/** Brings one kind of item that an earlier release stored up to date. To add one, list it in steps.ts. */
export interface MigrationStep {
  /** Its progress is stored under this name, so never change it. */
  readonly name: string;
  /** What it does, for the operator. */
  readonly purpose: string;
  readonly kinds: readonly string[];
  /**
   * True if it changed anything. It is given items of any release, several at a time, beside live traffic, and may be
   * given one again. The item may be stale, so it must read what it changes within its `transact`.
   */
  migrate(ports: HostPorts, item: Item): Promise<boolean>;
}
