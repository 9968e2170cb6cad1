import * as z from 'zod';
import { resultSchema } from '../../shared/model/result.ts';
import {
  cancelBacktest,
  listBacktests,
  type ShownBacktest,
  showBacktest,
  showBacktestDraft,
  startBacktest,
} from '../../shared/operations/backtests/backtests.ts';
import { changeSchema, type Tally } from '../../shared/operations/backtests/report.ts';
import { accountRuleSetSchema, ownerKindSchema } from '../../shared/risk/rule.ts';
import { jobRoutes, jobShape, toJobView } from '../job-routes.ts';
import { route } from '../route.ts';
import { moneyView, timeInput, timeText, toMoneyView, toTimeOrNull, toTimeText } from '../schemas.ts';
import { ruleSetView } from './rules.ts';

const tallyView = z.object({ count: z.int(), amounts: z.array(moneyView) }).meta({ id: 'BacktestTally' });

const toTallyView = ({ count, amounts }: Tally) => ({
  count,
  amounts: Object.entries(amounts).map(([currency, minor]) => toMoneyView({ minor, currency })),
});

const ruleView = z.object({
  id: z.string(),
  owner: z.literal('account').optional(),
  fired: z.int(),
  firedBefore: z.int(),
  newlyDeclined: tallyView,
  newlyApproved: tallyView,
});

const exampleView = z.object({
  change: changeSchema,
  transactionId: z.string(),
  cardId: z.string(),
  accountId: z.string(),
  at: timeText,
  amount: moneyView,
  merchant: z.string().optional(),
  mcc: z.string().optional(),
  was: resultSchema,
  wouldBe: resultSchema,
  rule: z.string().optional(),
  why: z.string().optional(),
});

const backtestView = z
  .object({
    ...jobShape,
    owner: z.object({ kind: ownerKindSchema, id: z.string() }),
    from: timeText,
    to: timeText,
    warmUpFrom: timeText.nullable(),
    reached: timeText.meta({ description: 'The report covers the requests up to this moment.' }),
    report: z.object({
      replayed: z.int(),
      refusedBeforeRules: z.int(),
      lackingInputs: z.int(),
      followedDeclined: z.int(),
      uncounted: z.int(),
      newlyDeclined: tallyView,
      newlyApproved: tallyView,
      otherReason: tallyView,
      rules: z.array(ruleView),
      examples: z.array(exampleView),
    }),
  })
  .meta({ id: 'Backtest' });

const withTallyViews = <Row extends { newlyDeclined: Tally; newlyApproved: Tally }>({
  newlyDeclined,
  newlyApproved,
  ...rest
}: Row) => ({
  ...rest,
  newlyDeclined: toTallyView(newlyDeclined),
  newlyApproved: toTallyView(newlyApproved),
});

const toBacktestView = ({ owner, fromMs, toMs, warmUpFromMs, reachedMs, report, ...job }: ShownBacktest) => ({
  ...toJobView(job),
  owner,
  from: toTimeText(fromMs),
  to: toTimeText(toMs),
  warmUpFrom: toTimeOrNull(warmUpFromMs),
  reached: toTimeText(reachedMs),
  report: {
    ...withTallyViews(report),
    otherReason: toTallyView(report.otherReason),
    rules: report.rules.map(withTallyViews),
    examples: report.examples.map((each) => ({ ...each, at: toTimeText(each.atMs), amount: toMoneyView(each.amount) })),
  },
});

const ownerText = z.string().min(1).max(200).optional();

export const backtestRoutes = [
  route({
    method: 'post',
    path: '/v1/backtests',
    summary: "Start to replay past requests under a draft of a product's, a card's or an account's rules",
    access: 'admin',
    body: z.strictObject({
      product: ownerText,
      cardId: ownerText,
      accountId: ownerText,
      ruleSet: accountRuleSetSchema
        .optional()
        .meta({ description: "The draft. Without it, the owner's present rules." }),
      from: timeInput.optional(),
      to: timeInput.optional(),
      warmUp: z.boolean().optional(),
    }),
    status: 201,
    response: backtestView,
    async run({ body: { cardId, accountId, from, to, ...rest } }, perform) {
      return toBacktestView(
        await perform(startBacktest, { ...rest, card: cardId, account: accountId, fromMs: from, toMs: to }),
      );
    },
  }),
  ...jobRoutes(
    'backtests',
    'backtest',
    { list: listBacktests, show: showBacktest, cancel: cancelBacktest },
    backtestView,
    toBacktestView,
  ),
  route({
    method: 'get',
    path: '/v1/backtests/{id}/rules',
    summary: 'Show the draft that a backtest replays',
    access: 'viewer',
    response: ruleSetView,
    run: ({ params }, perform) => perform(showBacktestDraft, params),
  }),
];
