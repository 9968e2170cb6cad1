import * as z from 'zod';
import { shownName } from '../../config/stored-names.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { readLinkStatus, stopRef } from '../../switch/line-items.ts';
import { liveLines, stateOf } from '../../switch/lines.ts';
import { operation } from '../operation.ts';
import { findLink } from './find-link.ts';

/** The configuration names every link, so this list has no pages. */
export const listLinks = operation(z.strictObject({}), ({ table, config, now }) =>
  Promise.all(
    Object.entries(config.links).map(async ([name, { dial, retired }]) => {
      const [status, nowMs] = [await readLinkStatus(table, name), now()];
      const lines = liveLines(status, nowMs).map(({ slot, task, state, address }) => ({ slot, task, state, address }));
      const side = dial ? ('dial' as const) : ('listen' as const);
      const state = retired ? ('retired' as const) : stateOf(status, nowMs);
      return { name: shownName(config.links, name), side, state, lines };
    }),
  ),
);

/** Stops or starts a link. The edge follows within seconds. */
export const setLinkStopped = operation(
  z.strictObject({ link: z.string(), stopped: z.boolean() }),
  async ({ table, config }, by, { link, stopped }) => {
    findLink(config, link);
    const changed = await transact(table, async (unit) => {
      if (((await unit.read(stopRef(link))) !== undefined) === stopped) return false;
      if (stopped) unit.put(stopRef(link), { atMs: by.atMs });
      else unit.delete(stopRef(link));
      writeAuditRecord(unit, { ...by, action: stopped ? 'links stop' : 'links start', subject: link });
      return true;
    });
    return { name: shownName(config.links, link), stopped, changed };
  },
);
