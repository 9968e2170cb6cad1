import * as z from 'zod';
import type { ChargebackFile } from '../../shared/disputes/chargeback-files.ts';
import {
  closeChargebackFile,
  exportChargebackFile,
  listChargebackFiles,
} from '../../shared/operations/disputes/chargeback-files.ts';
import { route } from '../route.ts';
import { pageQuery, pageView, timeText, toPageView, toTimeText } from '../schemas.ts';

const fileView = z
  .object({ link: z.string(), number: z.int(), chargebacks: z.int(), networkFileId: z.string(), closedAt: timeText })
  .meta({ id: 'ChargebackFile' });

const toFileView = (file: ChargebackFile) => ({ ...file, closedAt: toTimeText(file.closedAtMs) });

export const chargebackFileRoutes = [
  route({
    method: 'get',
    path: '/v1/chargeback-files',
    summary: "List a link's closed chargeback files, and count the chargebacks that wait for the next",
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, link: z.string() }),
    response: pageView(fileView).extend({ waiting: z.int() }),
    async run({ query }, perform) {
      const page = await perform(listChargebackFiles, query);
      return { ...toPageView(page, toFileView), waiting: page.waiting };
    },
  }),
  route({
    method: 'post',
    path: '/v1/chargeback-files',
    summary: "Put a link's waiting chargebacks into a new file",
    access: 'admin',
    body: closeChargebackFile.input,
    status: 201,
    response: fileView,
    run: async ({ body }, perform) => toFileView(await perform(closeChargebackFile, body)),
  }),
  route({
    method: 'post',
    path: '/v1/chargeback-files/export',
    summary: 'Write out a closed file as IPM, which holds card numbers',
    access: 'reveal',
    cardData: true,
    body: exportChargebackFile.input,
    response: z.object({ ...fileView.shape, base64: z.string() }),
    async run({ body }, perform) {
      const file = await perform(exportChargebackFile, body);
      return { ...toFileView(file), base64: file.base64 };
    },
  }),
];
