import type { HostPorts } from '../cards/ports.ts';
import { ProductRulesCache } from '../cards/product-rules-cache.ts';
import type { DecisionService } from './decision-service/service.ts';
import { Calendar } from './totals/calendar.ts';

/** For commits that count in a link's reconciliation totals. */
export interface TotalsPorts extends HostPorts {
  readonly calendar: Calendar;
}

/** For deciding a card transaction. */
export interface LedgerPorts extends TotalsPorts {
  readonly productRules: ProductRulesCache;
  /** Only in the functions that decide requests. */
  readonly decisionService?: DecisionService;
}

export const totalsPorts = (host: HostPorts): TotalsPorts => ({ ...host, calendar: new Calendar(host) });

export const ledgerPorts = (host: HostPorts): LedgerPorts => ({
  ...totalsPorts(host),
  productRules: new ProductRulesCache(host),
});
