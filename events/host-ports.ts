import { openPanVault, type PanVault } from '../shared/cards/pan-vault.ts';
import type { HostPorts } from '../shared/cards/ports.ts';
import { dynamoClient } from '../shared/platform/aws/clients.ts';
import type { Resources } from '../shared/platform/aws/resources.ts';
import { standIns } from '../shared/platform/aws/stand-ins.ts';
import { withTurns } from '../shared/platform/ports.ts';
import { dynamoTable } from '../shared/platform/table/dynamo-table.ts';
import type { Table } from '../shared/platform/table/table.ts';
import type { Runtime } from './runtime.ts';

export const hostTable = ({ table }: Resources): Table => standIns.table ?? dynamoTable(dynamoClient(), table);

/** The table and the PAN vault, for the functions that use them. */
export function hostPorts({ config, resources, log, now, kmsKey }: Runtime, openVault = openPanVault): HostPorts {
  const table = hostTable(resources);
  let opening: Promise<PanVault> | undefined;
  const vault = () => {
    opening ??= openVault(table, kmsKey('pan')).catch((error: unknown) => {
      opening = undefined;
      throw error;
    });
    return opening;
  };
  return withTurns({ config, table, vault, now, log });
}
