import { listOldAccounts, listOldCards } from './card-steps.ts';
import { listInDirectories } from './directory-step.ts';
import type { MigrationStep } from './step.ts';
import { dateBusinessDays, listOldTransactions } from './transaction-steps.ts';

/** In the order in which they run. */
export const migrationSteps: readonly MigrationStep[] = [
  listOldTransactions,
  dateBusinessDays,
  listOldCards,
  listOldAccounts,
  listInDirectories,
];
