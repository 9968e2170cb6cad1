import { migrate, type StepReport } from '../shared/operations/migration/migrate.ts';
import type { openHost } from './host.ts';
import { operationPorts } from './operation-ports.ts';
import { performWith } from './perform.ts';

/** A local host migrates its data before it takes traffic. It says so only if there is something to change. */
export async function migrateAtStart(host: ReturnType<typeof openHost>, notice: (text: string) => void): Promise<void> {
  const announced = new Set<string>();
  function onMigrated({ name, purpose, changed }: StepReport): void {
    if (changed === 0 || announced.has(name)) return;
    announced.add(name);
    notice(`migrating what an earlier release stored: ${purpose}`);
  }
  await performWith({ ...operationPorts(host), onMigrated })(migrate, {});
}
