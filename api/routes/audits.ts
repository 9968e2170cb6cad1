import * as z from 'zod';
import { cancelAudit, listAudits, showAudit, startAudit } from '../../shared/operations/ledger/audits.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { jobRoutes, jobShape, toJobView } from '../job-routes.ts';
import { route } from '../route.ts';
import { minorText } from '../schemas.ts';

const auditView = z
  .object({
    ...jobShape,
    entries: z.int(),
    accounts: z.int(),
    totalsShards: z.int(),
    differenceCount: z.int(),
    differences: z
      .array(z.object({ item: z.string(), figure: z.string(), stored: minorText, rebuilt: minorText }))
      .meta({ description: 'The first 100.' }),
    busyCount: z.int(),
    busy: z.array(z.string()).meta({ description: 'The first 100 items that traffic changed during every pass.' }),
  })
  .meta({ id: 'Audit' });

const toAuditView = (audit: ValueOf<typeof startAudit>) => ({
  ...audit,
  ...toJobView(audit),
  totalsShards: audit.sheets,
  differences: audit.differences.map((each) => ({ ...each, stored: `${each.stored}`, rebuilt: `${each.rebuilt}` })),
});

export const auditRoutes = [
  route({
    method: 'post',
    path: '/v1/audits',
    summary: 'Start to rebuild every balance and total from the journal',
    access: 'admin',
    status: 201,
    response: auditView,
    run: async (_request, perform) => toAuditView(await perform(startAudit, {})),
  }),
  ...jobRoutes('audits', 'audit', { list: listAudits, show: showAudit, cancel: cancelAudit }, auditView, toAuditView),
];
