import { compileLink } from '../../shared/dialects/compile-link.ts';
import { journal } from '../../shared/ledger/journal.ts';
import { ledgerReportJobs } from '../../shared/operations/books/ledger-report-job.ts';
import { startLedgerReport } from '../../shared/operations/books/ledger-reports.ts';
import { chargeBackDispute } from '../../shared/operations/disputes/charge-back.ts';
import { closeChargebackFile } from '../../shared/operations/disputes/chargeback-files.ts';
import { creditDispute } from '../../shared/operations/disputes/dispute-steps.ts';
import { openDispute } from '../../shared/operations/disputes/open-dispute.ts';
import { workOn } from '../../shared/operations/jobs/work-on.ts';
import { auditJobs } from '../../shared/operations/ledger/audit-job.ts';
import { startAudit } from '../../shared/operations/ledger/audits.ts';
import { issueCard } from '../conformance/issuer.ts';
import { originalData, purchase, refund } from '../support/messages.ts';
import { operatorOf } from '../support/operations.ts';

const link = 'bank';

/** Leaves a refunded sale whose dispute is in a closed file, a ledger report, and an audit with its working items. */
export async function booksTraffic(host) {
  const { perform } = operatorOf(host);
  const { codec } = compileLink(host.ports.config.links[link]);
  const pan = await issueCard(host, { currency: '840', balanceMinor: 10_000n });
  const sale = purchase(pan, 5_000);
  for (const each of [sale, refund(pan, 1_000, { 90: originalData(sale) })])
    await host.run(host.arrival(link, codec.pack(each)));
  const entries = await Array.fromAsync(host.table.scan([journal.name]), journal.parse);
  const { lifecycleId } = entries.find(({ cardId, type }) => cardId === host.vault.cardId(pan) && type === 'purchase');

  const { id } = await perform(openDispute, { transactionId: lifecycleId, reason: 'fraud' });
  await perform(creditDispute, { id });
  await perform(chargeBackDispute, { id, reasonCode: '4837', via: 'file' });
  await perform(closeChargebackFile, { link, processorId: '12345' });

  const commit = (writes) => !writes.some(({ kind }) => kind === 'delete') && host.table.commit(writes);
  const ports = { ...host.ports, table: { ...host.table, commit } };
  await workOn(ports, ledgerReportJobs, (await perform(startLedgerReport)).id, Number.POSITIVE_INFINITY);
  await workOn(ports, auditJobs, (await perform(startAudit)).id, Number.POSITIVE_INFINITY);
}
