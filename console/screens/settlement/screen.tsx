import { Tabbed } from '../../parts/tabbed.tsx';
import { ChargebackFiles } from './chargeback-files.tsx';
import { ClearingFilePage } from './clearing-file.tsx';
import { ClearingFiles } from './clearing-files.tsx';
import { Report } from './report.tsx';
import { Totals } from './totals.tsx';
import { LedgerReports, TrialBalancePage } from './trial-balance.tsx';

const tabs = [
  { label: 'Report', View: Report },
  { label: 'Totals', part: 'totals', View: Totals },
  { label: 'Clearing files', part: 'files', View: ClearingFiles, Detail: ClearingFilePage },
  { label: 'Chargeback files', part: 'chargebacks', View: ChargebackFiles },
  { label: 'Trial balance', part: 'books', View: LedgerReports, Detail: TrialBalancePage },
];

export default function Screen() {
  return <Tabbed title="Settlement" summary="What is owed to each network, and the books behind it." tabs={tabs} />;
}
